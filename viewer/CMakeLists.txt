# The viewer's page: the receiver as WebAssembly and the TypeScript, bundled into one HTML file.
find_program(TELEMESH_WASM_COMPILER NAMES clang++-19 clang++ REQUIRED)
find_program(TELEMESH_NODE NAMES node nodejs REQUIRED)

# The system's include folder holds the native C library, so only these two are linked in from it.
set(includes "${CMAKE_CURRENT_BINARY_DIR}/include")
find_path(FMT_INCLUDE_DIR fmt/format.h REQUIRED)
file(MAKE_DIRECTORY "${includes}")
file(CREATE_LINK "${FMT_INCLUDE_DIR}/fmt" "${includes}/fmt" SYMBOLIC)
file(CREATE_LINK "${EIGEN3_INCLUDE_DIR}/Eigen" "${includes}/Eigen" SYMBOLIC)

# Exact floating point keeps the browser's vertices equal to the native ones.
set(wasm_flags --target=wasm32-wasi -O2 -msimd128 -fno-exceptions -ffp-contract=off)

# Compiles exports and what they need of the portable layers as one translation unit, so that Eigen
# is parsed once.
function(wasm_unit name)
  cmake_parse_arguments(ARG "" "" "SOURCES;EXPORTS" ${ARGN})
  list(TRANSFORM ARG_SOURCES REPLACE "(.+)" "#include \"telemesh/\\1.cpp\"\n")
  list(TRANSFORM ARG_EXPORTS REPLACE "(.+)" "#include \"${CMAKE_CURRENT_SOURCE_DIR}/wasm/\\1.cpp\"\n")
  string(JOIN "" unit ${ARG_SOURCES} ${ARG_EXPORTS})
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "${unit}")
  add_custom_command(OUTPUT ${name}.o
    COMMAND "${TELEMESH_WASM_COMPILER}" ${wasm_flags} -std=c++20 -DNDEBUG -DFMT_HEADER_ONLY
            -isystem "${includes}" -I "${PROJECT_SOURCE_DIR}/src" -MD -MF ${name}.d
            -c ${name}.cpp -o ${name}.o
    DEPENDS "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp"
    DEPFILE ${name}.d
    COMMENT "Building the receiver's ${name} as WebAssembly" VERBATIM)
  set(wasm_objects ${wasm_objects} "${CMAKE_CURRENT_BINARY_DIR}/${name}.o" PARENT_SCOPE)
endfunction()

wasm_unit(streams
  SOURCES
    core/executor core/printable
    geometry/cube_cases geometry/lens geometry/marching_cubes geometry/mesh geometry/rasterizer
    geometry/shading geometry/signs geometry/surface geometry/topology geometry/viewpoint
    geometry/visibility
    codec/asset codec/crc32 codec/crossing_coding codec/mesh_frame codec/message
    codec/model_frame codec/performer_card codec/pose_codec codec/sha256 codec/sign_coding
    codec/skeleton_codec codec/surface_codec
    formats/tmv playback/asset_collector playback/bodies_between playback/camera_blend
  EXPORTS exports skeleton_exports)

wasm_unit(avatars
  SOURCES
    core/text
    animation/body_rig animation/character animation/clip animation/grounding animation/humanoid
    animation/limbs_by_name animation/limbs_by_shape animation/motion animation/motion_space
    animation/pose_retargeter animation/retargeting animation/skeleton animation/stiff_shoulders
    animation/stray_weights
    animation/planted_feet animation/two_bone_ik
    formats/bvh_reader playback/avatar playback/motion_playback
  EXPORTS avatar_exports)

wasm_unit(models
  SOURCES
    animation/drawable_model animation/model
    codec/fitted_prediction codec/model_decoder codec/model_fittings codec/point_coding
    codec/quantization codec/seam_coding codec/shared_vertices codec/simple_prediction codec/stencil
    codec/triangle_fans codec/value_decoder
  EXPORTS model_exports)

wasm_unit(rooms
  SOURCES
    geometry/textured_vertices
    deformation/bound_surface deformation/distortion deformation/pose_repository
    deformation/skeleton_gate deformation/surface_gaps
    codec/asset_slice codec/link_report codec/stored_mesh_codec
    playback/link_gauge playback/named_asset_collector playback/picture_choice
    playback/pose_receiver playback/reception playback/track_choice
  EXPORTS pose_exports reception_exports)

wasm_unit(objects
  SOURCES
    deformation/progressive_model deformation/spectral_basis
    codec/cage_codec codec/spectral_frame codec/spectral_head codec/split_coding
    playback/spectral_object playback/spectral_receiver
  EXPORTS spectral_exports)

wasm_unit(graphs
  SOURCES animation/point_clip codec/graph_codec codec/match_sheet playback/graph_walker
  EXPORTS graph_exports)

add_custom_command(OUTPUT receiver.wasm
  COMMAND "${TELEMESH_WASM_COMPILER}" ${wasm_flags} -mexec-model=reactor
          -Wl,--strip-all,--stack-first,-z,stack-size=1048576 ${wasm_objects} -o receiver.wasm
  DEPENDS ${wasm_objects}
  COMMENT "Linking the receiver" VERBATIM)

file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS src/*)
add_custom_command(OUTPUT viewer.html operator.html player/index.js
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/../scripts/npm-install" "${CMAKE_CURRENT_SOURCE_DIR}" --omit=dev
  COMMAND "${TELEMESH_NODE}" "${CMAKE_CURRENT_SOURCE_DIR}/build.mjs" receiver.wasm viewer.html
          operator.html player ${PROJECT_VERSION}
  DEPENDS "${CMAKE_CURRENT_BINARY_DIR}/receiver.wasm" build.mjs package-lock.json ${page_sources}
  COMMENT "Bundling the viewer" VERBATIM)
add_custom_target(telemesh_viewer DEPENDS viewer.html operator.html)
