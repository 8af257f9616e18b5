#!/usr/bin/env bash
# Prints one of the paper's tables as Markdown, from the JSON files of its runs.
set -euo pipefail

table=${1:?usage: tables.sh averages|correlations|rmse|cavity3d RUNS [AVERAGED_RUN CHECK...]}
runs=$2
here=$(dirname "$0")

# A query with the functions of format.jq, and with the paper's figures as $paper.
query() {
  local program=$1
  shift
  jq -r -s -L "$here" --slurpfile papers "$here/published.json" \
    "include \"format\"; \$papers[0] as \$paper | $program" "$@"
}

sensor_rows() {
  for name in cavity cylinder-100 cylinder-1000 sphere-75 sphere-1887 riemann droplet; do
    query "$1" --arg name "$name" "$runs/$name.scores.json" "$runs/$name.sensors.info.json"
  done
}

# shellcheck disable=SC2016  # The dollars are jq's.
case $table in
  averages)
    echo "| Case | Grid | Knudsen | Vorticity | Q | Fakhari & Lee |"
    echo "|---|---|---|---|---|---|"
    sensor_rows '.[0].space_average as $ours | $paper.averages[$name] as $theirs
      | [$paper.titles[$name], (.[1] | grid)]
        + [sensors as $s | ($ours[$s] | fixed(2)) + (if $theirs then " (\($theirs[$s] | fixed(2)))" else "" end)]
      | row'
    ;;
  correlations)
    echo "| Case | Grid | Reference | Knudsen | Vorticity | Q | Fakhari & Lee |"
    echo "|---|---|---|---|---|---|---|"
    sensor_rows '.[0] as $ours | [$paper.titles[$name], (.[1] | grid), $paper.titles[$ours.reference]]
        + [sensors as $s | if $s == $ours.reference then "reference" else $ours.rank_correlation[$s] | fixed(2) end]
      | row'
    ;;
  rmse)
    echo "| Mesh | RMSE of ux | RMSE of uy | Effective cells | At least as good |"
    echo "|---|---|---|---|---|"
    for run in uniform-50.coarse uniform-200.coarse adaptive-3.refined; do
      query '$paper.rmse[$name] as $theirs | [.[0].rmse["ux(y)", "uy(x)"]] as [$x, $y]
        | [$paper.titles[$name], "\($x | fixed(4)) (\($theirs.ux | fixed(3)))", "\($y | fixed(4)) (\($theirs.uy | fixed(3)))",
           "\(.[1].effective_cells | grouped) (\($theirs.cells | grouped))",
           (if $x <= $theirs.ux and $y <= $theirs.uy then "yes" else "NO" end)]
        | row' --arg name "${run%.*}" "$runs/$run.ghia.json" "$runs/$run.info.json"
    done
    ;;
  cavity3d)
    averaged=$3
    shift 3
    echo "| Run | Grid, or its levels | Cells | Reached t | Samples | MLUPS | Mass drift |"
    echo "|---|---|---|---|---|---|---|"
    for run in $(printf '%s\n' cube.sensors cube-512.refined "$averaged.refined" | uniq); do
      query '.[0] | [$paper.titles[$name], grid, (.cells | grouped), (.time | fixed(2)), .samples,
        (.mlups | round), (.mass_drift | short)] | row' --arg name "${run%.*}" "$runs/$run.info.json"
    done
    echo
    echo "![The mesh with levels 64 to 512](cavity3d-mesh.png)"
    echo
    query '"The means below are from the mesh with levels \(.[0] | grid)."' "$runs/$averaged.refined.info.json"
    printf '\n![Mean flow](cavity3d-flow.png)\n\n![Mean centre-line profiles](cavity3d-profiles.png)\n'
    for check in dns prasad; do
      echo
      if [[ " $* " != *" $check "* ]]; then
        query '"Not compared with \($paper.titles[$name]): give its profiles as `\($name | ascii_upcase)=FILE`."' \
          --arg name "$check" /dev/null
        continue
      fi
      query '"RMSE against \($paper.titles[$name]): "
        + ([.[0].rmse | to_entries[] | "\(.value | fixed(4)) in \(.key)"] | join(", ")) + "."' \
        --arg name "$check" "$runs/$check.json"
      printf '\n![Profiles](cavity3d-%s.png)\n' "$check"
    done
    ;;
  *)
    echo "tables.sh: there is no table '$table'" >&2
    exit 2
    ;;
esac
