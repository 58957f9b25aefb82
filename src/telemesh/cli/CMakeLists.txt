telemesh_layer(cli
  SOURCES
    arguments.cpp
    command_line.cpp
    demo.cpp
    evaluate.cpp
    info.cpp
    reconstruct.cpp
    reconstruction_arguments.cpp
    render.cpp
    simulate.cpp
    terminal.cpp
  USES pipelines
  LIBRARIES CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS TELEMESH_VERSION="${PROJECT_VERSION}")

add_executable(telemesh main.cpp)
target_link_libraries(telemesh PRIVATE telemesh::cli)
