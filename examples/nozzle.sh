#!/usr/bin/env bash
# Prints nozzle.obj: the wall of the FDA's benchmark nozzle along z, in millimetres, open at both
# ends. A pipe of 12 narrows in a 20 degree cone to a throat of 4, which ends in a step at z = 0.
set -euo pipefail

LC_ALL=C awk '
BEGIN {
  pi = atan2(0, -1)
  sides = 96
  stations = split("-90 -62.685 -40 0 0 130", z)
  split("6 6 2 2 6 6", radius)
  print "o wall"
  for (s = 1; s <= stations; s++) {
    for (k = 0; k < sides; k++) {
      angle = 2 * pi * (k + 0.5) / sides
      printf "v %.5f %.5f %s\n", radius[s] * cos(angle), radius[s] * sin(angle), z[s]
    }
  }
  for (s = 0; s + 1 < stations; s++) {
    for (k = 0; k < sides; k++) {
      a = s * sides + k + 1
      b = s * sides + (k + 1) % sides + 1
      print "f", a, b, b + sides, a + sides
    }
  }
}'
