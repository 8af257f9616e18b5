#!/usr/bin/env bash
# Runs one simulation of the paper, from its checkpoint if that is newer than all of its inputs.
set -euo pipefail

output=${1:?usage: run.sh OUTPUT INPUT... -- COMMAND...}
shift
while [[ $1 != -- ]]; do
  if [[ $1 -nt $output.checkpoint ]]; then rm -f "$output.checkpoint"; fi
  shift
done
shift

resume=()
if [[ -e $output.checkpoint ]]; then resume=(--resume); fi
echo "$* -o $output ${resume[*]}"
exec "$@" -o "$output" "${resume[@]}"
