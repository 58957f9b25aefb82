#!/usr/bin/env bash
# How the time and the memory of "reconstruct -o OUT.tmv" grow, on simulated takes.
#
#   bench/scaling.sh [--quick]
set -euo pipefail
program=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../build/bin/telemesh")
frames=60
[[ "${1:-}" != --quick ]] || frames=1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# measure CAMERAS RESOLUTION THREADS FRAMES
measure() {
  local take=take-$1-$4
  [[ -d "$take" ]] || "$program" simulate -q -o "$take" --cameras "$1" --frames "0:$4" >/dev/null
  env time -f %M -o memory "$program" reconstruct -q "$take" -o out.tmv -r "$2" --threads "$3" --report report.json >/dev/null
  jq -r --arg row "$*" --argjson kb "$(<memory)" '[($row / " ")[],
    ([.frames[].geometry_ms] | sort | .[length / 2 | floor] | round),
    (.total_ms / (.frames | length) | round), ($kb / 1024 | round)] | @tsv' report.json
}

printf '\ncameras\tr\tthreads\tframes\tgeometry, ms\tall, ms a frame\tpeak, MB\n'
measure 4 7 2 "$frames"
((frames > 1)) || exit 0
for cameras in 2 8; do measure "$cameras" 7 2 "$frames"; done
for resolution in 5 6 8; do measure 4 "$resolution" 2 "$frames"; done
measure 4 7 1 "$frames"
measure 4 7 2 $((10 * frames))
