#!/usr/bin/env bash
# Estimates the time of `make paper` on this machine, from dry runs.
#
# Each RUN is "NAME BUDGET CASE FLAGS...". With a budget above 0 it is a refined run, and the case
# has the resolution of its finest level.
set -euo pipefail

bin=${1:?usage: cost.sh BIN LAUNCHER RUN...}
read -ra launcher <<<"$2"
shift 2

for run; do
  read -ra words <<<"$run"
  start=()
  factor=1.6
  if [[ ${words[0]} == @(sphere|cube)* ]]; then
    start=("${launcher[@]}")
    factor=2.3
  fi
  "${start[@]}" "$bin/knmesh-coarse" "${words[@]:2}" --dry-run --json --quiet </dev/null |
    jq -r --arg name "${words[0]}" --argjson budget "${words[1]}" --argjson factor $factor '
      # The extra cost of a refined cell in 2D and in 3D is from docs/performance.md.
      (if $budget > 0 then .steps * $budget else .updates end) as $updates
      | [$name, $updates, $updates / .estimated_mlups / 1e6 * (if $budget > 0 then $factor else 1 end)]
      | @tsv'
done | awk '
  function duration(s) {
    if (s >= 172800) return sprintf("%.0f days", s / 86400)
    if (s >= 7200) return sprintf("%.0f hours", s / 3600)
    return s >= 120 ? sprintf("%.0f minutes", s / 60) : sprintf("%.0f s", s)
  }
  NR == 1 { print "The estimated cost from scratch. Runs that become steady end sooner." }
  { printf "  %-14s %8.1e cell updates  %s\n", $1, $2, duration($3); updates += $2; seconds += $3 }
  END { printf "  %-14s %8.1e cell updates  %s\n", "in all", updates, duration(seconds) }'
