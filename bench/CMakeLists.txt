find_path(OPEN3D_INCLUDE_DIR open3d/Open3D.h REQUIRED)
find_library(OPEN3D_LIBRARY Open3D REQUIRED)

add_library(bench_support STATIC open3d_peer.cpp subject.cpp)
target_include_directories(bench_support SYSTEM PRIVATE "${OPEN3D_INCLUDE_DIR}")
target_link_libraries(bench_support PUBLIC telemesh::pipelines PRIVATE "${OPEN3D_LIBRARY}")
target_precompile_headers(bench_support REUSE_FROM telemesh_native_headers)

foreach(name calibration props speed live methods geometry_codec stream rooms node tracking)
  add_executable(bench_${name} ${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE bench_support)
  target_precompile_headers(bench_${name} REUSE_FROM telemesh_native_headers)
endforeach()

target_sources(bench_rooms PRIVATE ../tests/support/child_process.cpp)
set_source_files_properties(rooms.cpp PROPERTIES
  COMPILE_DEFINITIONS TELEMESH_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/telemesh")
add_dependencies(bench_rooms telemesh)
set_source_files_properties(tracking.cpp PROPERTIES
  COMPILE_DEFINITIONS TELEMESH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

find_library(DRACO_LIBRARY draco REQUIRED)
target_link_libraries(bench_geometry_codec PRIVATE "${DRACO_LIBRARY}")
