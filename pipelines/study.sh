#!/usr/bin/env bash
# Measures error against cells and wall time, for uniform grids and for the mesh of each sensor.
# It writes study.csv, study.md and study.png. Run it on an idle machine.
set -euo pipefail
export LC_ALL=C

usage='usage: study.sh TOOLS_FOLDER OUTPUT_FOLDER'
PATH=$(realpath "${1:?$usage}"):$PATH
here=$(realpath "$(dirname "$0")")
examples=$here/../examples
mkdir -p "${2:?$usage}"
cd "$2"

# Each may be replaced from the environment. The last cylinder resolution is the reference.
read -ra sensors <<<"${SENSORS:-knudsen vorticity q fakhari wall-distance}"
read -ra cavity_resolutions <<<"${CAVITY_RESOLUTIONS:-50 70 100 140 200 280}"
read -ra cavity_budgets <<<"${CAVITY_BUDGETS:-4000 6000 8000 10000 14000}"
read -ra cylinder_resolutions <<<"${CYLINDER_RESOLUTIONS:-20 30 40 60 80}"
read -ra cylinder_budgets <<<"${CYLINDER_BUDGETS:-10000 15000 22000 40000}"
# For every knmesh-coarse.
read -ra coarse_flags <<<"${COARSE_FLAGS:-}"

# timed NAME TOOL ARGUMENTS...: writes NAME.h5, and NAME.json with the process's wall time.
timed() {
  local name=$1 start=$EPOCHREALTIME report
  shift
  report=$("$@" -o "$name.h5" --json --quiet) || return
  jq ".wall = $EPOCHREALTIME - $start" <<<"$report" >"$name.json"
}

# Each prints a run's velocity error and its drag error.
cavity_errors() {
  knmesh-validate "$1.h5" --json --reference "$examples/reference/botella1998_2d_re1000.csv" |
    jq -c '[(.rmse | map(.) | max), null]'
}
cylinder_errors() {
  knmesh-validate "$1.h5" --json --against "cylinder-${cylinder_resolutions[-1]}.h5" |
    jq -c --slurpfile run "$1.json" --slurpfile finest "cylinder-${cylinder_resolutions[-1]}.json" \
      'def drag: .[0].bodies[0].drag_coefficient; [.field_rmse, ($run | drag) / ($finest | drag) - 1]'
}

# row CASE MESH SIZE RUN [STEPS_BEFORE_IT...]
row() {
  local case=$1 mesh=$2 size=$3 errors
  shift 3
  errors=$("${case}_errors" "$1")
  jq -rs --arg case "$case" --arg mesh "$mesh" --arg size "$size" --argjson errors "$errors" \
    '[$case, $mesh, $size, (.[0].effective_cells | round), (map(.wall) | add)] + $errors | join(",")' \
    "${@/%/.json}" | tee -a study.csv >&2
}

# uniform_rows CASE FILE RESOLUTIONS...
uniform_rows() {
  local case=$1 file=$2 resolution
  shift 2
  for resolution; do
    timed "$case-$resolution" knmesh-coarse "$file" "${coarse_flags[@]}" \
      --set "domain.resolution=$resolution"
  done
  for resolution; do row "$case" uniform "$resolution" "$case-$resolution"; done
}

# chain_row CASE MESH SIZE MAP_FLAGS...: a mesh that needs no flow is not charged for the sensing.
chain_row() {
  local case=$1 mesh=$2 size=$3 steps=(coarse map)
  shift 3
  [[ $mesh == wall-distance || $mesh == uniform* ]] || steps+=(sensors)
  if timed map knmesh-map sensors.h5 "$@" && timed run knmesh-refined map.h5 --from coarse.h5; then
    row "$case" "$mesh" "$size" run "${steps[@]}"
  else
    echo "$case,$mesh,$size,,,," | tee -a study.csv >&2
  fi
}

# sensor_rows CASE FILE WALL_BUFFER BUDGETS...
sensor_rows() {
  local case=$1 file=$2 buffer=$3 sensor budget
  shift 3
  timed coarse knmesh-coarse "$file" "${coarse_flags[@]}"
  timed sensors knmesh-sense coarse.h5
  for sensor in "${sensors[@]}"; do
    for budget; do
      chain_row "$case" "$sensor" "$budget" --sensor "$sensor" --budget "$budget" --wall-buffer "$buffer"
    done
  done
}

echo case,mesh,size,effective_cells,seconds,velocity_error,drag_error >study.csv

uniform_rows cavity "$examples/cavity.toml" "${cavity_resolutions[@]}"
sensor_rows cavity "$examples/cavity.toml" 0 "${cavity_budgets[@]}"
for budget in "${cavity_budgets[@]}"; do
  chain_row cavity knudsen-4-levels "$budget" --levels 4 --budget "$budget" --wall-buffer 0
done
# A steady flow settles sooner from the coarse run, on any mesh. These rows show how much.
for resolution in "${cavity_resolutions[@]}"; do
  ((resolution > 100)) || continue
  chain_row cavity uniform-warm "$resolution" --levels 1 --base "$resolution" --fit
done

# The study compares meshes, so it takes the faster default lattice velocity.
coarse_flags=(--set model.lattice_velocity=0.05 --set time.end=80 --set time.average_from=60 "${coarse_flags[@]}")
uniform_rows cylinder "$examples/schaefer-turek-2.toml" "${cylinder_resolutions[@]}"
sensor_rows cylinder "$examples/schaefer-turek-2.toml" 4 "${cylinder_budgets[@]}"

awk -F, -f "$here/study.awk" study.csv | tee study.md
gnuplot "$here/study.gp"
echo "Picture: $PWD/study.png"
