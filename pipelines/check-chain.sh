#!/usr/bin/env bash
# Runs the cavity through the knmesh tools on the PATH, in the current folder: the chain, a picture, and
# the way out through VTK and back in. Then runs the README's first command.
set -euo pipefail

examples=${1:?usage: check-chain.sh EXAMPLES_FOLDER}

knmesh-coarse -q "$examples/cavity.toml" -o coarse.h5 | knmesh-sense -q - -o sensors.h5 |
  knmesh-map -q - -o map.h5 | knmesh-refined -q - -o refined.h5 --from coarse.h5 |
  knmesh-validate - --reference "$examples/reference/botella1998_2d_re1000.csv" --max-rmse 0.003
knmesh-plot refined.h5 -o flow.png
knmesh-export refined.h5 -o flow.vtu | knmesh-import -q - --case "$examples/cavity.toml" -o again.h5
knmesh-auto "$examples/bead.step" --fluid water --speed "5 cm/s" 2>&1 | grep "the drag force is 4\.[23]"
