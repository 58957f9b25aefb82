telemesh_layer(io
  SOURCES
    csv.cpp
    files.cpp
    glb_writer.cpp
    mesh_reader.cpp
    mesh_sequence.cpp
    mesh_writer.cpp
    numbered_files.cpp
    obj_writer.cpp
    output_file.cpp
    ply_check.cpp
    ply_writer.cpp
    rig_file.cpp
    take.cpp
    take_writer.cpp
    timestamps.cpp
  USES media
  LIBRARIES nlohmann_json::nlohmann_json PkgConfig::ASSIMP)
