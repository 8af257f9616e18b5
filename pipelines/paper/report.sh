#!/usr/bin/env bash
# Prints the report: report.md.in, with each {{line}} replaced.
#
#   {{scale}}              the scale, anywhere in a line
#   {{table NAME}}         the table NAME.md
#   {{figure NAME RUN}}    the picture NAME.png, and the size of the run that made it
set -euo pipefail

folder=${1:?usage: report.sh FOLDER SCALE}
scale=$2
here=$(dirname "$0")

while IFS= read -r line; do
  read -r kind name run <<<"${line//[\{\}]/}"
  if [[ $line != '{{'*'}}' ]]; then
    echo "${line//'{{scale}}'/$scale}"
  elif [[ $kind == table ]]; then
    cat "$folder/$name.md"
  else
    printf '![%s](%s.png)\n\n' "$name" "$name"
    jq -r -L "$here" 'include "format";
      "*Grid: \(grid). \(.cells | grouped) cells at t = \(.time | fixed(2)), step \(.steps | grouped).*"' \
      "$folder/runs/$run.info.json"
  fi
done <"$here/report.md.in"
