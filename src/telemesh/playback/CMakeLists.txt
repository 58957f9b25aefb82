telemesh_layer(playback
  SOURCES
    asset_collector.cpp
    avatar.cpp
    bodies_between.cpp
    camera_blend.cpp
    motion_playback.cpp
  USES formats)
