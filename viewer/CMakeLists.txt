# The viewer's page: the receiver as WebAssembly and the TypeScript, bundled into one HTML file.
find_program(TELEMESH_WASM_COMPILER NAMES clang++-19 clang++ REQUIRED)
find_program(TELEMESH_NODE NAMES node nodejs REQUIRED)

# The system's include folder holds the native C library, so only these two are linked in from it.
set(includes "${CMAKE_CURRENT_BINARY_DIR}/include")
find_path(FMT_INCLUDE_DIR fmt/format.h REQUIRED)
file(MAKE_DIRECTORY "${includes}")
file(CREATE_LINK "${FMT_INCLUDE_DIR}/fmt" "${includes}/fmt" SYMBOLIC)
file(CREATE_LINK "${EIGEN3_INCLUDE_DIR}/Eigen" "${includes}/Eigen" SYMBOLIC)

# What the receiver needs of the portable layers, as one translation unit, so that Eigen is parsed
# once.
set(sources
  core/executor core/printable
  geometry/cube_cases geometry/lens geometry/marching_cubes geometry/mesh geometry/rasterizer
  geometry/shading geometry/surface geometry/topology geometry/viewpoint geometry/visibility
  codec/crc32 codec/crossing_coding codec/mesh_frame codec/message codec/performer_card
  codec/sign_coding codec/surface_codec
  formats/tmv playback/camera_blend)
list(TRANSFORM sources REPLACE "(.+)" "#include \"telemesh/\\1.cpp\"\n")
string(JOIN "" unit ${sources} "#include \"${CMAKE_CURRENT_SOURCE_DIR}/wasm/exports.cpp\"\n")
file(CONFIGURE OUTPUT receiver.cpp CONTENT "${unit}")

# Exact floating point keeps the browser's vertices equal to the native ones.
add_custom_command(OUTPUT receiver.wasm
  COMMAND "${TELEMESH_WASM_COMPILER}" --target=wasm32-wasi -std=c++20 -O2 -msimd128 -fno-exceptions
          -ffp-contract=off -mexec-model=reactor -DNDEBUG -DFMT_HEADER_ONLY
          -isystem "${includes}" -I "${PROJECT_SOURCE_DIR}/src" -MD -MF receiver.d
          -Wl,--strip-all,--stack-first,-z,stack-size=1048576 receiver.cpp -o receiver.wasm
  DEPENDS "${CMAKE_CURRENT_BINARY_DIR}/receiver.cpp"
  DEPFILE receiver.d
  COMMENT "Building the receiver as WebAssembly" VERBATIM)

file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS src/*)
add_custom_command(OUTPUT viewer.html operator.html
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/../scripts/npm-install" "${CMAKE_CURRENT_SOURCE_DIR}" --omit=dev
  COMMAND "${TELEMESH_NODE}" "${CMAKE_CURRENT_SOURCE_DIR}/build.mjs" receiver.wasm viewer.html
          operator.html
  DEPENDS "${CMAKE_CURRENT_BINARY_DIR}/receiver.wasm" build.mjs package-lock.json ${page_sources}
  COMMENT "Bundling the viewer" VERBATIM)
add_custom_target(telemesh_viewer DEPENDS viewer.html operator.html)
