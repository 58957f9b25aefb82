telemesh_layer(playback
  SOURCES
    asset_collector.cpp
    avatar.cpp
    bodies_between.cpp
    camera_blend.cpp
    graph_walker.cpp
    link_gauge.cpp
    motion_playback.cpp
    named_asset_collector.cpp
    picture_choice.cpp
    pose_receiver.cpp
    reception.cpp
    spectral_object.cpp
    spectral_receiver.cpp
    track_choice.cpp
  USES formats)
