telemesh_layer(pipelines
  SOURCES
    avatar_files.cpp
    calibrate_take.cpp
    calibration_report.cpp
    casting.cpp
    clip_surfaces.cpp
    convert.cpp
    convert_calibration.cpp
    convert_models.cpp
    convert_poses.cpp
    cut_clips.cpp
    cut_reports.cpp
    deforming_input.cpp
    demo.cpp
    describe.cpp
    describe_animation.cpp
    describe_recording.cpp
    distance_report.cpp
    drawing.cpp
    editable_object.cpp
    encode_spectral.cpp
    evaluate_take.cpp
    evaluation.cpp
    evaluation_page.cpp
    evaluation_tables.cpp
    face_footage.cpp
    face_report.cpp
    fit_color_lenses.cpp
    frame_loop.cpp
    frame_sender.cpp
    graph_output.cpp
    graph_recording.cpp
    harmonic_colors.cpp
    html.cpp
    import_documents.cpp
    import_sound.cpp
    import_take.cpp
    joined_clips.cpp
    joint_angles.cpp
    live_poses.cpp
    match_clips.cpp
    matrix_picture.cpp
    measure_distance.cpp
    mesh_adviser.cpp
    mesh_input.cpp
    mesh_maker.cpp
    model_frames.cpp
    motion_reports.cpp
    node_source.cpp
    operator_guest.cpp
    operator_pictures.cpp
    paced_frames.cpp
    performance.cpp
    performer_player.cpp
    pose_backlog.cpp
    prop_sheets.cpp
    receive_room.cpp
    reconstruct_take.cpp
    record_shoot.cpp
    recorded_bodies.cpp
    recorded_poses.cpp
    recording_meshes.cpp
    recording_timeline.cpp
    render_input.cpp
    reports.cpp
    retarget_motion.cpp
    rewrite_recordings.cpp
    room_recorder.cpp
    scan_face.cpp
    server_setup.cpp
    sheet.cpp
    shoot.cpp
    shoot_rig.cpp
    shoot_task.cpp
    simplify_model.cpp
    simulate_take.cpp
    simulation_documents.cpp
    skeleton_overlay.cpp
    source_clip.cpp
    spectral_report.cpp
    stage_plan.cpp
    stored_graph.cpp
    stream_graph.cpp
    stream_input.cpp
    stream_models.cpp
    stream_outlet.cpp
    stream_recording.cpp
    stream_shoot.cpp
    stream_take.cpp
    surface_tracker.cpp
    take_broadcaster.cpp
    texture_transfer.cpp
    timeline_cursor.cpp
    track_budget.cpp
    track_take.cpp
    triangulate_keypoints.cpp
    viewer_page.cpp
  USES broadcast calibration tracking face motion_graph evaluation network playback reconstruction studio
  LIBRARIES meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json)

set(page "${PROJECT_BINARY_DIR}/viewer/viewer.html")
set(operator_page "${PROJECT_BINARY_DIR}/viewer/operator.html")
add_dependencies(telemesh_pipelines telemesh_viewer)
set_source_files_properties(viewer_page.cpp PROPERTIES
  COMPILE_DEFINITIONS "TELEMESH_VIEWER_PAGE=\"${page}\";TELEMESH_OPERATOR_PAGE=\"${operator_page}\""
  OBJECT_DEPENDS "${page};${operator_page}"
  SKIP_PRECOMPILE_HEADERS ON)
