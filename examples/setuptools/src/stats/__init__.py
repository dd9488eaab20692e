from stats._core import mean

__all__ = ["mean"]
