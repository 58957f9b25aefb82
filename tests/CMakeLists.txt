find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS "support/*.cpp")
add_library(test_support STATIC ${sources})
target_include_directories(test_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC telemesh::media telemesh::threads GTest::gtest GTest::gmock)
target_compile_definitions(test_support PUBLIC
  TELEMESH_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  TELEMESH_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/telemesh")
if(TELEMESH_SANITIZERS)
  target_compile_definitions(test_support PUBLIC TELEMESH_SANITIZED)
endif()
target_precompile_headers(test_support PRIVATE
  "${PROJECT_SOURCE_DIR}/cmake/precompiled.h" <gmock/gmock.h> <gtest/gtest.h>)

# Test code is mostly assertions, which are slow to optimise and gain little from it.
add_library(test_flags INTERFACE)
target_compile_options(test_flags INTERFACE $<$<CONFIG:Release>:-O1>)
target_link_libraries(test_support PUBLIC test_flags)

# Tests leave the user's cache alone.
set(own_cache "XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache")

# One program for each layer, from every source in the folder of the same name.
foreach(layer IN LISTS TELEMESH_LAYERS)
  file(GLOB sources CONFIGURE_DEPENDS "${layer}/*.cpp")
  if(sources)
    add_executable(${layer}_tests ${sources})
    target_link_libraries(${layer}_tests PRIVATE telemesh::${layer} test_support GTest::gtest_main)
    target_precompile_headers(${layer}_tests REUSE_FROM test_support)
    set_target_properties(${layer}_tests PROPERTIES UNITY_BUILD ${TELEMESH_UNITY})
    gtest_discover_tests(${layer}_tests TEST_PREFIX "${layer}." DISCOVERY_MODE PRE_TEST
                         DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600 ENVIRONMENT "${own_cache}")
  endif()
endforeach()

find_library(EMBREE_LIBRARY embree3 REQUIRED)
target_link_libraries(reconstruction_tests PRIVATE hwy::hwy)
target_link_libraries(pipelines_tests PRIVATE "${EMBREE_LIBRARY}" PkgConfig::DRACO)
target_link_libraries(calibration_tests PRIVATE telemesh::evaluation telemesh::studio)
target_link_libraries(tracking_tests PRIVATE telemesh::studio hwy::hwy)
target_link_libraries(face_tests PRIVATE telemesh::pipelines)
target_link_libraries(motion_graph_tests PRIVATE telemesh::pipelines)
target_link_libraries(cli_tests PRIVATE nlohmann_json::nlohmann_json)
add_dependencies(cli_tests telemesh)
add_subdirectory(capture/stand_ins)

# For the tests in Chromium, which cannot shape a link themselves.
add_executable(link_shaper tools/link_shaper.cpp)
target_link_libraries(link_shaper PRIVATE test_support)

if(TELEMESH_INSTALL AND NOT TELEMESH_SANITIZERS)
  add_test(NAME packages.Installed COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/packages/installed.sh" "${PROJECT_BINARY_DIR}")
  set_tests_properties(packages.Installed PROPERTIES PROCESSORS 2 TIMEOUT 600 ENVIRONMENT "${own_cache}")
  add_test(NAME packages.Fetched COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/packages/fetched.sh")
  set_tests_properties(packages.Fetched PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 300)
endif()

if(TARGET telemesh_python)
  add_test(NAME python.Module COMMAND "${Python_EXECUTABLE}" -B -m unittest test_module
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/python")
  set_tests_properties(python.Module PROPERTIES TIMEOUT 600 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;TELEMESH_PROGRAM=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/telemesh")
endif()

add_test(NAME browser.Viewer COMMAND npm test WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}/viewer")
set_tests_properties(browser.Viewer PROPERTIES RUN_SERIAL ON TIMEOUT 900
  ENVIRONMENT "TELEMESH_PROGRAM=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/telemesh;${own_cache}")
