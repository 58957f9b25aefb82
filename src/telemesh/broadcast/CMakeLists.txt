telemesh_layer(broadcast
  SOURCES
    frame_decoder.cpp
    mesh_broadcaster.cpp
    mosaic_plan.cpp
    performer_reader.cpp
    skeleton_reader.cpp
    sound_broadcaster.cpp
    standing.cpp
    tile_cutter.cpp
    track_encoder.cpp
    transcoder.cpp
  USES playback reconstruction)
