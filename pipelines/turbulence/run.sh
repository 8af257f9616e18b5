#!/usr/bin/env bash
# Runs one flow of `make turbulence` in the present folder, and prints its rows of the table.
# A stage whose file is there is passed over, and one with a checkpoint goes on from it.
set -euo pipefail

flow=${1:?usage: run.sh FLOW [PRASAD_FOLDER]}
prasad=${2:-}
examples=$(realpath "$(dirname "$0")/../../examples")
cases=$examples/turbulence

# stage FILE TOOL ARGUMENT...
stage() {
  local resume=()
  if [[ -e $1 ]]; then return; fi
  if [[ -e $1.checkpoint ]]; then resume=(--resume); fi
  "knmesh-$2" "${@:3}" -o "$1" "${resume[@]}" >&2
}

# extend FILE TIME TOOL ARGUMENT...: takes a run on to that time.
extend() {
  "knmesh-$3" "${@:4}" -o "$1" --resume --set time.end="$2" >&2
}

# remesh NAME FROM MAP_FLAG...: senses the run FROM, and draws NAME.map.h5.
remesh() {
  stage "$1.sensors.h5" sense "$2"
  stage "$1.map.h5" map "$1.sensors.h5" "${@:3}"
}

# row FLOW QUANTITY REFERENCE PERCENT VALUE ERROR
row() {
  awk -v flow="$1" -v what="$2" -v wanted="$3" -v most="$4" -v value="$5" -v error="$6" 'BEGIN {
    off = 100 * (value / wanted - 1)
    printf "| %s | %s | %.4g ± %.1g | %s | %+.1f%% | %s%%: %s |\n", flow, what, value, error, wanted, off, most,
      (off * off <= most * most ? "met" : "MISSED") }'
}

# bound FLOW QUANTITY VALUE ERROR [MOST]
bound() {
  awk -v flow="$1" -v what="$2" -v value="$3" -v error="$4" -v most="${5:-}" 'BEGIN {
    printf "| %s | %s | %.2g%s | | | %s |\n", flow, what, value, (error == "" ? "" : sprintf(" ± %.1g", error)),
      (most == "" ? "" : most ": " (value <= most + 0 ? "met" : "MISSED")) }'
}

# from_run FILE FILTER ROW_ARGUMENT...: a row whose value and error jq finds in the run's report.
from_run() {
  local found
  read -ra found < <(knmesh-info "$1" --json | jq -r "$2 | @tsv")
  row "${@:3}" "${found[@]}"
}

friction='[2 * ([.force[] | . * .] | add | sqrt), 2 * .force_error]'
drag='.bodies[0] | [.drag_coefficient, .drag_standard_error]'

taylor_green() {
  local time times=(4 6 7 8 9 10 11 12 14 16)
  for time in "${times[@]}"; do
    if [[ -e $flow.$time.csv ]]; then continue; fi
    extend "$flow.h5" "$time" coarse "$cases/$flow.toml"
    knmesh-export "$flow.h5" --average x,y,z -o "$flow.$time.csv" >&2
  done
  for time in "${times[@]}"; do
    awk -F, -v time="$time" 'NR == 2 { print time "," ($5^2 + $6^2 + $7^2) / 2 }' "$flow.$time.csv"
  done >"$flow.csv"
  bound "Taylor-Green, Re = 1600" "Largest error in the energy" "$(awk -F, '
    NR == FNR { wanted[$1] = $2; next }
    { off = sqrt(($2 - wanted[$1])^2); if (off > most) most = off }
    END { print most }' "$examples/reference/taylor_green_re1600.csv" "$flow.csv")" "" 0.002
}

# channel TITLE FRICTION PERCENT, once its run is there.
channel() {
  knmesh-export "$flow.h5" --average x,z -o "$flow.csv" >&2
  from_run "$flow.h5" "$friction" "$1" "Skin friction" "$2" "$3"
}

resolved_channel() {
  stage "$flow.coarse.h5" coarse "$cases/$flow.toml"
  remesh "$flow" "$flow.coarse.h5"
  stage "$flow.h5" refined "$flow.map.h5" --from "$flow.coarse.h5" --set time.end=180 --set time.average_from=30
  channel "Channel, Re_τ = 180" 0.00814 5
}

# Two meshes in a row, each from the flow on the one before. It leaves the map of the second.
climb() {
  stage "$flow.coarse.h5" coarse "$cases/$flow.toml"
  remesh "$flow.first" "$flow.coarse.h5"
  stage "$flow.first.h5" refined "$flow.first.map.h5" --from "$flow.coarse.h5" --set time.end=30
  remesh "$flow" "$flow.first.h5" --levels 5 --budget "$1"
}

# in_blocks FROM LENGTH EXPORT_FLAG...: runs on the last map in four blocks of time, and exports a
# table after each.
in_blocks() {
  local block
  for block in 1 2 3 4; do
    if [[ -e $flow.$block.csv ]]; then continue; fi
    extend "$flow.h5" $(($1 + block * $2)) refined "$flow.map.h5" --from "$flow.first.h5" --set time.average_from="$1"
    knmesh-export "$flow.h5" "${@:3}" -o "$flow.$block.csv" >&2
  done
}

square_cylinder() {
  local found title="Square cylinder, Re = 22,000"
  climb 900000
  in_blocks 15 30 --show forces
  from_run "$flow.h5" "$drag" "$title" "Drag coefficient" 2.18 7
  read -ra found < <(awk -F, -v from=15 -f "$(dirname "$0")/strouhal.awk" "$flow.4.csv")
  row "$title" "Strouhal number" 0.132 4 "${found[@]}"
}

sphere() {
  local found title="Sphere, Re = 3700"
  climb 900000
  in_blocks 15 30 --show lines --statistics
  from_run "$flow.h5" "$drag" "$title" "Drag coefficient" 0.394 5
  read -ra found < <(awk -F, -v rear=5.5 -f "$(dirname "$0")/wake.awk" "$flow".[1-4].csv)
  row "$title" "Wake length" 2.2 10 "${found[@]}"
}

# in_halves HALF END TOOL ARGUMENT...: also keeps the run as it was half-way through its averaging.
in_halves() {
  stage "$flow.half.h5" "${@:3}" --set time.end="$1"
  if [[ ! -e $flow.h5 ]]; then cp "$flow.half.h5" "$flow.h5"; fi
  extend "$flow.h5" "$2" "${@:3}"
}

refined_cavity() {
  stage "$flow.coarse.h5" coarse "$cases/cubic-cavity.toml"
  remesh "$flow" "$flow.coarse.h5" --base 32 --levels 3 --budget 300000 --wall-buffer 0
  in_halves 70 120 refined "$flow.map.h5" --from "$flow.coarse.h5" --set time.average_from=20
}

# cavity REYNOLDS [MOST_RMSE], once its run is there. The mean of the window's first half differs from
# that of the whole by about the latter's standard error.
cavity() {
  local line
  if [[ -z $prasad ]]; then
    echo "| Cubic cavity, Re = $1 | Give PRASAD_FOLDER to compare it | | | | |"
    return
  fi
  knmesh-validate "$flow.h5" --against "$flow.half.h5" --json >"$flow.error.json"
  knmesh-validate "$flow.h5" --reference "$prasad/prasad1989_3d_re$1_mean.csv" -o "$flow.png" --json >"$flow.json"
  for line in 'ux(y)' 'uy(x)'; do
    bound "Cubic cavity, Re = $1" "RMSE of the mean $line" "$(jq ".rmse[\"$line\"]" "$flow.json")" \
      "$(jq ".rmse[\"$line\"]" "$flow.error.json")" "${2:-}"
  done
}

case $flow in
taylor-green) taylor_green ;;
channel-180) resolved_channel ;;
channel-2000)
  stage "$flow.h5" coarse "$cases/$flow.toml"
  channel "Channel, Re_τ = 2000" 0.00421 6
  ;;
slanted-channel)
  stage "$flow.h5" coarse "$cases/$flow.toml"
  from_run "$flow.h5" "$friction" "The same at a slant" "Skin friction" 0.00421 10
  ;;
pipe)
  stage "$flow.h5" coarse "$cases/$flow.toml"
  from_run "$flow.h5" "$friction" "Pipe, Re = 100,000" "Friction factor" 0.0180 10
  ;;
square-cylinder) square_cylinder ;;
sphere-3700) sphere ;;
cavity-3200)
  refined_cavity
  cavity 3200 0.04
  ;;
cavity-10000)
  in_halves 200 300 coarse "$cases/cubic-cavity.toml" --reynolds 10000 --set domain.resolution=64
  cavity 10000
  ;;
*)
  echo "run.sh: there is no flow '$flow'" >&2
  exit 2
  ;;
esac
