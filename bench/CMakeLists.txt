find_path(OPEN3D_INCLUDE_DIR open3d/Open3D.h REQUIRED)
find_library(OPEN3D_LIBRARY Open3D REQUIRED)

add_library(bench_support STATIC open3d_peer.cpp pose_figures.cpp subject.cpp)
target_include_directories(bench_support SYSTEM PRIVATE "${OPEN3D_INCLUDE_DIR}")
target_link_libraries(bench_support PUBLIC telemesh::pipelines PRIVATE hwy::hwy "${OPEN3D_LIBRARY}")
target_precompile_headers(bench_support REUSE_FROM telemesh_native_headers)

foreach(name calibration props speed live methods geometry_codec models stream rooms link node tracking poses spectral face matches)
  add_executable(bench_${name} ${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE bench_support)
  target_precompile_headers(bench_${name} REUSE_FROM telemesh_native_headers)
endforeach()

target_link_libraries(bench_live PRIVATE PkgConfig::FFTW)

target_sources(bench_rooms PRIVATE ../tests/support/child_process.cpp)
target_sources(bench_link PRIVATE
  ../tests/support/child_process.cpp ../tests/support/lossy_network.cpp)
set_source_files_properties(rooms.cpp link.cpp PROPERTIES
  COMPILE_DEFINITIONS TELEMESH_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/telemesh")
add_dependencies(bench_rooms telemesh)
add_dependencies(bench_link telemesh)
set_source_files_properties(subject.cpp PROPERTIES
  COMPILE_DEFINITIONS TELEMESH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

find_library(ZSTD_LIBRARY zstd REQUIRED)
add_library(bench_coders STATIC model_coders.cpp)
target_link_libraries(bench_coders PUBLIC telemesh::codec
  PRIVATE PkgConfig::DRACO meshoptimizer::meshoptimizer "${ZSTD_LIBRARY}")
target_precompile_headers(bench_coders REUSE_FROM telemesh_native_headers)
target_link_libraries(bench_geometry_codec PRIVATE bench_coders)
target_link_libraries(bench_models PRIVATE bench_coders)

find_path(SPECTRA_INCLUDE_DIR Spectra/SymEigsShiftSolver.h REQUIRED)
target_include_directories(bench_spectral SYSTEM PRIVATE "${SPECTRA_INCLUDE_DIR}")
target_link_libraries(bench_spectral PRIVATE bench_coders)

target_sources(bench_poses PRIVATE pose_clip.cpp pose_strategies.cpp)
set_source_files_properties(poses.cpp matches.cpp PROPERTIES
  COMPILE_DEFINITIONS TELEMESH_BINARY_DIR="${PROJECT_BINARY_DIR}")
