#!/usr/bin/env bash
# Fetches the checkout's last commit into a stranger's project. It builds only the lowest layer, since
# the others would take minutes; configuring shows that the examples' targets are there.
set -euo pipefail
checkout=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
if ! commit=$(git -C "$checkout" rev-parse HEAD 2>/dev/null); then
  echo "Skipped: the source is no git checkout."
  exit 77
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.25)
project(stranger LANGUAGES CXX)
include(FetchContent)
FetchContent_Declare(telemesh GIT_REPOSITORY "${URL}" GIT_TAG "${COMMIT}")
FetchContent_MakeAvailable(telemesh)
add_executable(small main.cpp)
target_link_libraries(small PRIVATE telemesh::core)
add_executable(large EXCLUDE_FROM_ALL main.cpp)
target_link_libraries(large PRIVATE telemesh::pipelines telemesh::network)
END
cat >main.cpp <<'END'
#include "telemesh/core/text.h"
int main() { return telemesh::count_of(2, "frame") == "2 frames" ? 0 : 1; }
END
cmake -B build -G Ninja -DURL="file://$checkout" -DCOMMIT="$commit" >/dev/null
cmake --build build
build/small
