telemesh_layer(capture
  SOURCES
    camera_choice.cpp
    clock_follower.cpp
    clock_map.cpp
    devices/device_request.cpp
    devices/frame_pairing.cpp
    devices/freenect2_device.cpp
    devices/freenect_device.cpp
    devices/k4a_device.cpp
    devices/openni2_device.cpp
    devices/pipe_bytes.cpp
    devices/pipe_device.cpp
    devices/realsense_device.cpp
    devices/shared_library.cpp
    devices/vendor_device.cpp
    devices/vendor_registration.cpp
    floor_under_movement.cpp
    footage_source.cpp
    frame_beat.cpp
    frame_ranges.cpp
    gather_footage.cpp
    grouping.cpp
    height_profile.cpp
    held_frames.cpp
    live_grouper.cpp
    movement_alignment.cpp
    movement_trace.cpp
    open_device.cpp
    open_frames.cpp
    played_device.cpp
    read_ahead.cpp
    sound_alignment.cpp
    synchronization.cpp
    take_source.cpp
  USES io
  LIBRARIES Threads::Threads nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

# The program loads this module for a Kinect v2. libfreenect2's own guide installs to ~/freenect2.
find_path(FREENECT2_INCLUDE_DIR libfreenect2/libfreenect2.hpp PATHS "$ENV{HOME}/freenect2/include")
find_library(FREENECT2_LIBRARY freenect2 PATHS "$ENV{HOME}/freenect2/lib")
if(FREENECT2_INCLUDE_DIR AND FREENECT2_LIBRARY)
  add_library(telemesh-freenect2 MODULE devices/freenect2_bridge.cpp)
  target_include_directories(telemesh-freenect2 SYSTEM PRIVATE "${FREENECT2_INCLUDE_DIR}")
  target_include_directories(telemesh-freenect2 PRIVATE "${PROJECT_SOURCE_DIR}/src")
  target_link_libraries(telemesh-freenect2 PRIVATE "${FREENECT2_LIBRARY}")
  set_target_properties(telemesh-freenect2 PROPERTIES
    PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
  add_dependencies(telemesh_capture telemesh-freenect2)
endif()
