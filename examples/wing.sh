#!/usr/bin/env bash
# Prints wing.stl: a tapered, swept wing with a NACA 0018 section, in millimetres. Its root chord
# of 100 lies along x from the origin, and its span of 200 along z.
set -euo pipefail

LC_ALL=C awk '
# Point k of the outline at station s, which is 0 at the root and -1 or 1 at a tip.
function point(k, s,    x, half, chord) {
  x = (1 + cos(2 * pi * k / n)) / 2
  half = 0.9 * (0.2969 * sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1036 * x))))
  chord = 100 - 40 * s * s
  half = k % (n / 2) == 0 ? 0 : (k < n / 2 ? half : -half)
  return sprintf("%.3f %.3f %d", 50 * s * s + chord * x, chord * half, 100 * s)
}
function facet(a, b, c) {
  printf "facet normal 0 0 0\nouter loop\nvertex %s\nvertex %s\nvertex %s\nendloop\nendfacet\n", a, b, c
}
BEGIN {
  pi = atan2(0, -1)
  n = 48
  print "solid wing"
  for (k = 0; k < n; k++) {
    for (s = -1; s < 1; s++) {
      facet(point(k, s), point(k + 1, s), point(k + 1, s + 1))
      facet(point(k, s), point(k + 1, s + 1), point(k, s + 1))
    }
    if (k == 0 || k == n - 1) continue
    facet(point(0, 1), point(k, 1), point(k + 1, 1))
    facet(point(0, -1), point(k + 1, -1), point(k, -1))
  }
  print "endsolid wing"
}'
