# shellcheck shell=bash
# Completes the flags of the knmesh tools from their --help, and otherwise file names.

_knmesh() {
  local word=$2 before=$3 words=
  case $before in
    --format) words="palabos walberla amrex snappyhexmesh seeder" ;;
    --sensor) words="knudsen vorticity q fakhari wall-distance user" ;;
    --mesh) words="knudsen vorticity q fakhari wall-distance uniform boxes" ;;
    --goal)
      words="forces flow none"
      if [[ $1 == *auto ]]; then words="drag lift strouhal torque pressure-drop flow-rate velocity"; fi
      ;;
    --show)
      words="forces probes lines history reasons"
      if [[ $1 == *plot ]]; then words+=" flow sensors levels"; else words+=" cells"; fi
      ;;
    *)
      if [[ $word == -* ]]; then
        words=$("$1" --help 2>/dev/null | sed -nE 's/^  (-[a-z],)?(--[a-z-]+).*/\2/p')
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _knmesh knmesh-{auto,report,coarse,sense,map,refined,validate,compare,info,plot,export,import}
