find_package(CLI11 REQUIRED)

telemesh_layer(cli
  SOURCES
    arguments.cpp
    calibrate.cpp
    client_arguments.cpp
    clip_arguments.cpp
    command_line.cpp
    convert.cpp
    demo.cpp
    distance.cpp
    evaluate.cpp
    face.cpp
    graph.cpp
    import.cpp
    info.cpp
    loop.cpp
    manual.cpp
    match.cpp
    model_arguments.cpp
    motion_arguments.cpp
    node.cpp
    receive.cpp
    reconstruct.cpp
    reconstruction_arguments.cpp
    record.cpp
    render.cpp
    retarget.cpp
    send.cpp
    serve.cpp
    server_arguments.cpp
    simulate.cpp
    spectral.cpp
    stream_arguments.cpp
    terminal.cpp
    track.cpp
    triangulate.cpp
    usage_messages.cpp
    without_tokens.cpp
  USES pipelines
  LIBRARIES CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS TELEMESH_VERSION="${PROJECT_VERSION}")

add_executable(telemesh main.cpp)
target_link_libraries(telemesh PRIVATE telemesh::cli)
