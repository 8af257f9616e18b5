#!/usr/bin/env python3
"""Prints naca0012.dat: the NACA 0012 section with a closed trailing edge, in Selig's format."""

from math import cos, pi, sqrt

POINTS = 160

print("NACA 0012")
for k in range(POINTS + 1):
    x = (1 + cos(2 * pi * k / POINTS)) / 2
    half = 0.6 * (0.2969 * sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1036 * x))))
    print(f"{x:.6f} {round(half if 2 * k < POINTS else -half, 6) + 0:9.6f}")
