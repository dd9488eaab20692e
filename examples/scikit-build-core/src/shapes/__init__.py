from shapes._core import Polygon, max_sides

__all__ = ["Polygon", "max_sides"]
