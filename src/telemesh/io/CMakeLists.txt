telemesh_layer(io
  SOURCES
    character_file.cpp
    csv.cpp
    files.cpp
    glb_writer.cpp
    input_file.cpp
    json_value.cpp
    memory_limit.cpp
    mesh_reader.cpp
    mesh_sequence.cpp
    mesh_writer.cpp
    motion_file.cpp
    numbered_files.cpp
    obj_writer.cpp
    openpose_writer.cpp
    output_file.cpp
    ply_check.cpp
    ply_writer.cpp
    recording.cpp
    rig_file.cpp
    skeleton_table.cpp
    take.cpp
    take_writer.cpp
    timestamps.cpp
    wav_writer.cpp
  USES formats media
  LIBRARIES nlohmann_json::nlohmann_json PkgConfig::ASSIMP)
