#!/usr/bin/env bash
# Prints the geometry files that a case file names, as prerequisites for Make.
set -euo pipefail

[[ $1 == *.toml && -f $1 ]] || exit 0
quoted="\"[^\"]*\"|'[^']*'"
# Without its remarks and on one line, since a list of files may take several.
sed -E "s/^(([^#\"']|$quoted)*)#.*/\1/" "$1" | tr '\r\n' '  ' |
  { grep -Eio "(^|[{, ])file *= *($quoted|\[($quoted|[,[:space:]])*\])" || true; } |
  { grep -Eo "$quoted" || true; } | while IFS= read -r name; do
  name=${name:1:-1}
  [[ $name == /* ]] || name=$(dirname -- "$1")/$name
  # Make matches a wildcard against the characters that a rule cannot hold.
  matched=${name//[;|$=\\]/?}
  spaced=${matched// /\\ }
  if [[ -f $name ]]; then echo "${spaced//:/\\:}"; fi
done
