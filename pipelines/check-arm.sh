#!/usr/bin/env bash
# Cross-compiles the library for aarch64, and runs the tests of its kernels under qemu-user.
#
# Debian's arm64 libraries are unpacked in the build folder, so the machine's own stay as they are.
set -euo pipefail

source=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:?usage: check-arm.sh BUILD_FOLDER}"
build=$(cd "$1" && pwd)
root=$build/root

if [[ ! -d $root ]]; then
  state=$build/apt
  mkdir -p "$state/lists/partial" "$state/archives/partial"
  touch "$state/status"
  apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1
    -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state")
  "${apt[@]}" update
  "${apt[@]}" install --download-only --no-install-recommends --yes \
    libfmt-dev libgtest-dev libhdf5-dev libhwy-dev libicu-dev libmuparser-dev libtomlplusplus-dev \
    libudunits2-dev libgomp1
  # The cross-compiler has its own headers of the C library.
  rm -f "$state"/archives/{libc6-dev,linux-libc-dev}_*.deb
  for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$root.partial"; done
  mv "$root.partial" "$root"
  rm -rf "$state"
fi

cmake -S "$source" -B "$build" -G Ninja --log-level=WARNING --toolchain "$source/cmake/aarch64.cmake" \
  -DARM_ROOT="$root" -DKNMESH_TOOLS=OFF -DKNMESH_TESTS=ON -DKNMESH_MPI=OFF
cmake --build "$build" --target knmesh_kernel_tests
# Emulated kernels are as slow as instrumented ones.
qemu-aarch64 -L "$root" "$build/tests/knmesh_kernel_tests" \
  --gtest_filter="-$(grep -v '^#' "$source/tests/long-runs.txt" | paste -sd:)"
