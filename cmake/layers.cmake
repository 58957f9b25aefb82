# The layers, lowest first. A layer may use only those before it.
set(TELEMESH_LAYERS
  core geometry animation deformation codec formats playback
  threads media vision io capture reconstruction calibration tracking face motion_graph evaluation studio broadcast network pipelines cli)

# These touch no files, sockets or threads, and compile without exceptions.
set(TELEMESH_PORTABLE_LAYERS core geometry animation deformation codec formats playback)

# Eigen and the standard library take most of a file's compile time, so they are parsed once for
# each of the two sets of flags.
foreach(kind portable native)
  add_library(telemesh_${kind}_headers OBJECT "${PROJECT_SOURCE_DIR}/cmake/precompiled.cpp")
  target_link_libraries(telemesh_${kind}_headers PRIVATE Eigen3::Eigen fmt::fmt)
  target_precompile_headers(telemesh_${kind}_headers PRIVATE
    "${PROJECT_SOURCE_DIR}/cmake/precompiled.h")
endforeach()
target_compile_options(telemesh_portable_headers PRIVATE -fno-exceptions)

# telemesh_layer(NAME SOURCES ... [KERNELS ...] [USES layer ...] [LIBRARIES third-party ...])
#
# KERNELS are sources that Highway compiles once for each instruction set.
#
# Each layer exports an include directory that holds a link to its own folder alone, so including
# a header of a layer that is not in USES fails to compile.
function(telemesh_layer name)
  cmake_parse_arguments(ARG "" "" "SOURCES;KERNELS;USES;LIBRARIES" ${ARGN})
  set(target telemesh_${name})
  add_library(${target} STATIC ${ARG_SOURCES} ${ARG_KERNELS})
  add_library(telemesh::${name} ALIAS ${target})
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name} UNITY_BUILD ${TELEMESH_UNITY} UNITY_BUILD_BATCH_SIZE 16)
  if(ARG_KERNELS)
    set_source_files_properties(${ARG_KERNELS} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()

  set(include_root "${PROJECT_BINARY_DIR}/include/${name}")
  file(MAKE_DIRECTORY "${include_root}/telemesh")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${include_root}/telemesh/${name}" SYMBOLIC)
  target_include_directories(${target} PUBLIC
    "$<BUILD_INTERFACE:${include_root}>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

  list(FIND TELEMESH_LAYERS ${name} own_row)
  foreach(used IN LISTS ARG_USES)
    list(FIND TELEMESH_LAYERS ${used} used_row)
    if(used_row LESS 0 OR used_row GREATER_EQUAL own_row)
      message(FATAL_ERROR "The layer ${name} may not use ${used}: see cmake/layers.cmake.")
    endif()
    target_link_libraries(${target} PUBLIC telemesh::${used})
  endforeach()
  target_link_libraries(${target} PUBLIC Eigen3::Eigen fmt::fmt PRIVATE ${ARG_LIBRARIES})

  if(name IN_LIST TELEMESH_PORTABLE_LAYERS)
    target_compile_options(${target} PRIVATE -fno-exceptions)
    target_precompile_headers(${target} REUSE_FROM telemesh_portable_headers)
  else()
    target_precompile_headers(${target} REUSE_FROM telemesh_native_headers)
  endif()
endfunction()
