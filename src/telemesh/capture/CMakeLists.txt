telemesh_layer(capture
  SOURCES frame_ranges.cpp read_ahead.cpp take_source.cpp
  USES io
  LIBRARIES Threads::Threads)
