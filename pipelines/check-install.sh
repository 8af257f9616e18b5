#!/usr/bin/env bash
# Installs knmesh from a fresh clone in each way that it offers, and uses it with the clone gone.
#
# The .deb is unpacked, not installed, so nothing outside a temporary folder changes.
set -euo pipefail

url=${1:?usage: check-install.sh GIT_URL}
here=$(cd "$(dirname "$0")" && pwd)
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
  (cd "$(mktemp -d -p "$work")" && PATH=$root/bin:$PATH "$here/check-chain.sh" "$root/share/knmesh/examples")
  use_library -DCMAKE_PREFIX_PATH="$root"
done
echo "With FetchContent:"
use_library -DKNMESH_GIT="$url"
