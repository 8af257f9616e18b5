#!/usr/bin/env bash
# Prints branch.obj: the wall of a vessel of 6 mm that forks in the xy plane, in millimetres, open at
# all three ends. The upper branch has a stenosis that takes 40% of its diameter.
set -euo pipefail

LC_ALL=C awk '
BEGIN {
  pi = atan2(0, -1)
  sides = 32
  rings = 16
  split("180 30 -30", heading)
  split("18 36 36", reach)
  print "o wall"
  for (arm = 1; arm <= 3; arm++) {
    along = heading[arm] * pi / 180
    # The arms meet in mitres, each halfway between two headings.
    left = (heading[(arm + 1) % 3 + 1] - heading[arm] + 360) % 360 * pi / 360
    right = (heading[arm] - heading[arm % 3 + 1] + 360) % 360 * pi / 360
    for (ring = 0; ring <= rings; ring++) {
      for (k = 0; k < sides; k++) {
        side = cos(2 * pi * k / sides)
        half = side > 0 ? left : right
        start = 3 * (side > 0 ? side : -side) * cos(half) / sin(half)
        s = start + (reach[arm] - start) * ring / rings
        radius = arm == 2 && s > 9 && s < 21 ? 3 - 0.6 * (1 + cos(pi * (s - 15) / 6)) : 3
        printf "v %.3f %.3f %.3f\n", s * cos(along) - radius * side * sin(along),
          s * sin(along) + radius * side * cos(along), radius * sin(2 * pi * k / sides)
      }
    }
    for (ring = 0; ring < rings; ring++) {
      first = ((arm - 1) * (rings + 1) + ring) * sides + 1
      for (k = 0; k < sides; k++) {
        a = first + k
        b = first + (k + 1) % sides
        print "f", a, b, b + sides, a + sides
      }
    }
  }
}' | sed 's/-0\.000/0.000/g'
