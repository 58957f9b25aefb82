telemesh_layer(capture
  SOURCES
    clock_map.cpp
    floor_under_movement.cpp
    footage_source.cpp
    frame_ranges.cpp
    gather_footage.cpp
    grouping.cpp
    height_profile.cpp
    movement_alignment.cpp
    movement_trace.cpp
    open_frames.cpp
    read_ahead.cpp
    sound_alignment.cpp
    synchronization.cpp
    take_source.cpp
  USES io
  LIBRARIES Threads::Threads)
