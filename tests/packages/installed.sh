#!/usr/bin/env bash
# Installs a build, moves the installation, and uses it as a stranger would.
#
#   installed.sh BUILD_FOLDER
set -euo pipefail
build=$(realpath "$1")
checkout=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
server=
trap '[[ -z "$server" ]] || kill "$server"; rm -rf "$scratch"' EXIT
trap 'echo "line $LINENO failed" >&2' ERR
cd "$scratch"

cmake --install "$build" --prefix first >/dev/null
mv first "moved prefix"
prefix="$scratch/moved prefix"
PATH=$prefix/bin:$PATH
if grep -rlF "$checkout" "$prefix/lib"*/cmake "$prefix/share" "$prefix/include"; then exit 1; fi

grep -q '^\.SS reconstruct' "$prefix/share/man/man1/telemesh.1"
# shellcheck source=/dev/null
source "$prefix/share/bash-completion/completions/telemesh"
COMP_WORDS=(telemesh reconstruct --sha) COMP_CWORD=2
_telemesh
[[ "${COMPREPLY[*]}" == --shard ]]

cmake -S "$prefix/share/doc/telemesh/examples" -B examples -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build examples --parallel 2
# A ball of 0.3 m radius holds 113 litres.
examples/own_buffers ball.ply | grep -E '^11[0-6] litres'
examples/own_source ball.tmv | grep '^30 frames'

telemesh demo --frames 30:32 -r 5 -q -o demo >/dev/null
[[ -s demo/demo.html && -s demo/demo.glb ]]

telemesh serve ball.tmv --port 0 >served.txt &
server=$!
for _ in {1..300}; do
  url=$(grep -om1 'http://[^ ]*' served.txt) && break
  sleep 0.1
done
[[ "$(timeout 60 examples/receive_stream "$url" | grep -cE ': 11[0-6] litres')" == 10 ]]
