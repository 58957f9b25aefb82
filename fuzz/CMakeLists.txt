# Needs Clang, and the flags of the preset "fuzz". scripts/fuzz builds and runs these.
add_library(fuzz_decoders OBJECT decoders.cpp)
target_link_libraries(fuzz_decoders PUBLIC telemesh::playback)

add_executable(fuzz_seeds seeds.cpp)
target_link_libraries(fuzz_seeds PRIVATE telemesh::formats)

foreach(name qbcr sva tfan stored_mesh surface skeleton spectral payload)
  add_executable(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_decoders)
  target_link_options(fuzz_${name} PRIVATE
    -fsanitize=fuzzer "LINKER:--defsym=LLVMFuzzerTestOneInput=fuzz_${name}")
endforeach()
