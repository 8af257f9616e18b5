#!/usr/bin/env bash
# Installs knmesh from a fresh clone in each way that it offers, and uses it with the clone gone.
#
# The .deb is unpacked, not installed, so nothing outside a temporary folder changes.
set -euo pipefail

url=${1:?usage: check-install.sh GIT_URL}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

git clone -q "$url" "$work/clone"
make -C "$work/clone" install PREFIX="$work/prefix" >/dev/null
make -C "$work/clone" package >/dev/null
dpkg-deb --field "$work"/clone/build/knmesh_*.deb Package Version Depends
dpkg-deb --extract "$work"/clone/build/knmesh_*.deb "$work/deb"
rm -rf "$work/clone"

# Builds and runs the example of the library, with these flags for CMake.
use_library() {
  rm -rf "$work/example"
  cmake -S "$work/prefix/share/knmesh/examples/library" -B "$work/example" -G Ninja --log-level=ERROR "$@" >/dev/null
  cmake --build "$work/example" >/dev/null
  "$work/example/shear_layer" | grep "the middle is on level 2"
}

for root in "$work/prefix" "$work/deb/usr"; do
  echo "From $root:"
  (
    cd "$(mktemp -d -p "$work")"
    export PATH=$root/bin:$PATH
    examples=$root/share/knmesh/examples
    knmesh-coarse -q "$examples/cavity.toml" -o coarse.h5 | knmesh-sense -q - -o sensors.h5 |
      knmesh-map -q - -o map.h5 | knmesh-refined -q - -o refined.h5 --from coarse.h5 |
      knmesh-validate - --reference "$examples/reference/botella1998_2d_re1000.csv" --max-rmse 0.003
    knmesh-plot refined.h5 -o flow.png
    knmesh-export refined.h5 -o flow.vtu | knmesh-import -q - --case "$examples/cavity.toml" -o again.h5
  )
  use_library -DCMAKE_PREFIX_PATH="$root"
done
echo "With FetchContent:"
use_library -DKNMESH_GIT="$url"
