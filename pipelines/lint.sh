#!/usr/bin/env bash
# Runs clang-format, shellcheck and clang-tidy from the project's root. Any warning fails.
set -euo pipefail

build=${1:?usage: lint.sh BUILD_FOLDER}

find libcore tools tests examples \( -name '*.cpp' -o -name '*.h' \) -print0 |
  xargs -0 clang-format --dry-run --Werror
shellcheck .ci/run pipelines/*.sh pipelines/paper/*.sh examples/*.sh tools/*.bash
# Highway's other targets would repeat the same source.
find libcore tools tests examples -name '*.cpp' -print0 |
  xargs -0 -n 1 -P "$(nproc)" clang-tidy -p "$build" --quiet \
    --extra-arg=-fno-caret-diagnostics --extra-arg=-DHWY_COMPILE_ONLY_STATIC
echo "lint: no warnings"
