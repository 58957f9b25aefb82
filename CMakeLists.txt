cmake_minimum_required(VERSION 3.25)
project(telemesh VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Closed, textured, moving meshes from depth cameras, on a CPU")

option(TELEMESH_BUILD_TESTS "Build the tests" OFF)
option(TELEMESH_BUILD_BENCH "Build the benchmarks and experiments" OFF)
option(TELEMESH_BUILD_FUZZ "Build the libFuzzer targets, with Clang" OFF)
option(TELEMESH_UNITY "Compile sources in batches: quicker from cold, slower after an edit" ON)
set(TELEMESH_SANITIZERS "" CACHE STRING "The value of -fsanitize=, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/layers.cmake)

add_subdirectory(viewer)
foreach(layer IN LISTS TELEMESH_LAYERS)
  add_subdirectory(src/telemesh/${layer})
endforeach()

if(TELEMESH_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TELEMESH_BUILD_BENCH)
  add_subdirectory(bench)
endif()
if(TELEMESH_BUILD_FUZZ)
  add_subdirectory(fuzz)
endif()
