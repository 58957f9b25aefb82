telemesh_layer(broadcast
  SOURCES
    avatar_sender.cpp
    frame_decoder.cpp
    mesh_broadcaster.cpp
    model_forwarder.cpp
    model_recorder.cpp
    mosaic_painting.cpp
    mosaic_plan.cpp
    performer_reader.cpp
    pose_sender.cpp
    pose_stock.cpp
    pose_workshop.cpp
    recorded_models.cpp
    recorded_poses.cpp
    skeleton_reader.cpp
    sound_broadcaster.cpp
    stage_snapshot.cpp
    standing.cpp
    stored_mesh_maker.cpp
    tile_cutter.cpp
    track_encoder.cpp
    transcoder.cpp
  USES playback reconstruction
  LIBRARIES meshoptimizer::meshoptimizer)
