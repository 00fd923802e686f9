#!/bin/sh
# Usage: solver.sh MODULUS DIAMETER LENGTH
# Euler's load of a round bar stands in for your solver. Load its modules here.
set -eu

LC_ALL=C awk -v E="$1" -v d="$2" -v L="$3" 'BEGIN {
    pi = atan2(0, -1)
    inertia = pi * d^4 / 64
    printf "buckling load = %.10g kN\n", pi^2 * E * inertia / L^2 / 1000
}'
