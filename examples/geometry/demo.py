"""Uses the module that `ferrule build geometry.h geometry.c` makes."""

from array import array

from geometry import Point, distance, path_new, scale

print("distance:", distance(Point(0, 0), Point(x=3, y=4)))

values = array("d", [1, 2, 3])  # or a NumPy array: C works on it in place
scale(values, factor=10)
print("scaled:", values.tolist())

with path_new() as path:
    for corner in [Point(0, 0), Point(3, 4), Point(3, 10)]:
        path.add(corner)
    print("path length:", path.length())

try:
    path.length()
except ValueError as error:
    print("after the block:", error)
