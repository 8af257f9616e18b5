#!/usr/bin/env bash
# Makes a fresh environment from environment.yml, builds and installs knmesh in it, and runs the chain.
set -euo pipefail

source=$(cd "$(dirname "$0")/.." && pwd)
if ! conda=$(command -v micromamba || command -v mamba || command -v conda); then
  echo "This check needs micromamba, mamba or conda on the PATH." >&2
  exit 1
fi
mkdir -p "${1:?usage: check-conda.sh FOLDER}"
cd "$1"
work=$PWD
rm -rf env

"$conda" env create --yes --quiet --prefix "$work/env" --file "$source/environment.yml"
inside() { "$conda" run --prefix "$work/env" "$@"; }
inside cmake -S "$source" -B build -G Ninja -DKNMESH_TESTS=OFF -DKNMESH_MPI=ON
inside cmake --build build
inside cmake --install build --prefix "$work/env" >/dev/null
inside "$source/pipelines/check-chain.sh" "$work/env/share/knmesh/examples"
inside mpiexec --allow-run-as-root --oversubscribe -n 2 \
  knmesh-coarse "$source/examples/cavity.toml" --steps 100 -o ranks.h5
echo "check-conda: the chain runs"
