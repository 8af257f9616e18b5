#!/usr/bin/env bash
# Turns the tools' --help into the command reference, or one tool's into a man page.
set -euo pipefail

mode=${1:?usage: manual.sh reference TOOL... | man TOOL OUTPUT}
shift
convert() { "$2" --help | awk -v mode="$1" -v version="$("$2" --version)" -f "$(dirname "$0")/manual.awk"; }

if [[ $mode == man ]]; then
  mkdir -p "$(dirname "$2")"
  convert man "$1" >"$2"
  exit
fi

cat <<'END'
# Command reference

`make reference` writes this page from the tools' `--help`. [Commands](commands.md) has what they share,
their JSON and their exit codes.
END
convert common "$1"
for tool; do convert markdown "$tool"; done
