#!/usr/bin/env bash
# Prints the STL files that a case file names, as prerequisites for Make.
set -euo pipefail

[[ $1 == *.toml && -f $1 ]] || exit 0
sed -nE "s/^([^#]*[{, ])?file *= *(\"([^\"]+)\"|'([^']+)').*/\3\4/Ip" "$1" | while IFS= read -r name; do
  [[ $name == /* ]] || name=$(dirname -- "$1")/$name
  spaced=${name// /\\ }
  if [[ -f $name ]]; then echo "${spaced//:/\\:}"; fi
done
