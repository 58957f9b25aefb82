# Needs Clang, and the flags of the preset "fuzz". scripts/fuzz builds and runs these.
add_executable(fuzz_seeds seeds.cpp)
target_link_libraries(fuzz_seeds PRIVATE telemesh::network)

# fuzz_targets(SOURCE LAYER NAME...): a program for each entry fuzz_NAME of SOURCE.cpp.
function(fuzz_targets source layer)
  add_library(fuzz_${source} OBJECT ${source}.cpp)
  target_link_libraries(fuzz_${source} PUBLIC ${layer})
  foreach(name IN LISTS ARGN)
    add_executable(fuzz_${name})
    target_link_libraries(fuzz_${name} PRIVATE fuzz_${source})
    target_link_options(fuzz_${name} PRIVATE
      -fsanitize=fuzzer "LINKER:--defsym=LLVMFuzzerTestOneInput=fuzz_${name}")
    file(APPEND "${PROJECT_BINARY_DIR}/targets.txt" "${name}\n")
  endforeach()
endfunction()

file(WRITE "${PROJECT_BINARY_DIR}/targets.txt" "")
fuzz_targets(decoders telemesh::playback
  qbcr sva tfan stored_mesh surface skeleton spectral graph payload repository)
fuzz_targets(files telemesh::network
  obj mtl ply stl x3d collada gltf character gltf_motion bvh trc skeleton_table timestamps
  calibration openpose bone_map tokens footage tmv assets wav netpbm image pipe)
fuzz_targets(folders telemesh::network colmap sidecar)
fuzz_targets(messages telemesh::network control node_frame bridge)
# One source, in place of all the layers that the command line needs.
target_include_directories(fuzz_messages PUBLIC "${PROJECT_SOURCE_DIR}/src")
target_sources(fuzz_messages PRIVATE "${PROJECT_SOURCE_DIR}/src/telemesh/cli/without_tokens.cpp")
