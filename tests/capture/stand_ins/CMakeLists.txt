# What the tests of devices load in place of cameras. Each is a module, as a vendor's library is.
find_path(OPENNI2_INCLUDE_DIR openni2/OniCAPI.h REQUIRED)
find_library(OPENNI2_LIBRARY OpenNI2 REQUIRED)
find_path(FREENECT_INCLUDE_DIR libfreenect_registration.h REQUIRED)
find_library(FAKENECT_LIBRARY fakenect/libfreenect.so REQUIRED)

# The drivers call a vendor's C functions with void pointers for its handles. Clang would take that
# for a wrong type, in a library that has its marks.
add_compile_options("$<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=function>")

add_library(openni2_stand_in MODULE openni2_camera.cpp)
add_library(freenect_stand_in MODULE freenect.cpp)
add_library(k4a_stand_in MODULE k4a.cpp)
add_library(freenect2_stand_in MODULE
  "${PROJECT_SOURCE_DIR}/src/telemesh/capture/devices/freenect2_bridge.cpp")
target_include_directories(openni2_stand_in SYSTEM PRIVATE "${OPENNI2_INCLUDE_DIR}/openni2")
target_include_directories(freenect2_stand_in PRIVATE . "${PROJECT_SOURCE_DIR}/src")

add_dependencies(capture_tests openni2_stand_in freenect_stand_in k4a_stand_in freenect2_stand_in)
target_compile_definitions(capture_tests PRIVATE
  TELEMESH_STAND_INS="${CMAKE_CURRENT_BINARY_DIR}"
  TELEMESH_OPENNI2_LIBRARY="${OPENNI2_LIBRARY}"
  TELEMESH_FAKENECT_LIBRARY="${FAKENECT_LIBRARY}")
