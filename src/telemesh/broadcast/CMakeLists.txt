telemesh_layer(broadcast
  SOURCES
    avatar_sender.cpp
    frame_decoder.cpp
    mesh_broadcaster.cpp
    model_forwarder.cpp
    model_recorder.cpp
    mosaic_plan.cpp
    performer_reader.cpp
    recorded_models.cpp
    skeleton_reader.cpp
    sound_broadcaster.cpp
    standing.cpp
    tile_cutter.cpp
    track_encoder.cpp
    transcoder.cpp
  USES playback reconstruction)
