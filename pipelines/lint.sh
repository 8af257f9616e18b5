#!/usr/bin/env bash
# Runs clang-format, shellcheck, flake8, mypy and clang-tidy from the project's root. Any warning fails.
set -euo pipefail

build=${1:?usage: lint.sh BUILD_FOLDER}

find libcore tools tests examples \( -name '*.cpp' -o -name '*.h' \) -print0 |
  xargs -0 clang-format --dry-run --Werror
shellcheck .ci/run pipelines/*.sh pipelines/*/*.sh examples/*.sh tools/*.bash
flake8 --max-line-length 100 pipelines/*/*.py tests/*/*.py
# The packages that they draw with and measure are not installed here.
mypy --strict --ignore-missing-imports --cache-dir "$build/mypy" pipelines/*/*.py tests/benchmarks/*.py
# Version 22 passes over the system's headers, which makes it three times as fast as 14. It takes omp.h
# from GCC, whose library calls functions that it has itself deprecated. Highway's other targets would
# repeat the same source.
tidy=(clang-tidy-22 -p "$build" --quiet --config-file=.clang-tidy
  --extra-arg=-idirafter"$(g++ -print-file-name=include)" --extra-arg=-Wno-deprecated-declarations
  --extra-arg=-fno-caret-diagnostics --extra-arg=-DHWY_COMPILE_ONLY_STATIC)
jq -r '.[].file | select(contains("palabos_cavity") | not)' "$build/compile_commands.json" |
  xargs -d '\n' -n 1 -P "$(nproc)" "${tidy[@]}"
# Palabos has faults in templates that nothing instantiates.
"${tidy[@]}" --extra-arg=-fdelayed-template-parsing tests/benchmarks/palabos_cavity.cpp
echo "lint: no warnings"
