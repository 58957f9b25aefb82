# A project of its own, against an installed telemesh or one that is fetched:
#
#   cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX
#   cmake -S examples -B build-examples -DTELEMESH_GIT_URL=URL
cmake_minimum_required(VERSION 3.25)
project(telemesh_examples LANGUAGES CXX)

if(TELEMESH_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(telemesh GIT_REPOSITORY "${TELEMESH_GIT_URL}" GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(telemesh)
else()
  find_package(telemesh 0.1 REQUIRED)
endif()

add_executable(own_buffers own_buffers.cpp)
target_link_libraries(own_buffers PRIVATE telemesh::reconstruction telemesh::io)

add_executable(own_source own_source.cpp)
target_link_libraries(own_source PRIVATE telemesh::pipelines)

add_executable(receive_stream receive_stream.cpp)
target_link_libraries(receive_stream PRIVATE telemesh::broadcast telemesh::network)
