telemesh_layer(pipelines
  SOURCES
    casting.cpp
    demo.cpp
    describe.cpp
    describe_animation.cpp
    evaluate_take.cpp
    evaluation.cpp
    evaluation_page.cpp
    evaluation_tables.cpp
    frame_loop.cpp
    html.cpp
    mesh_input.cpp
    mesh_maker.cpp
    reconstruct_take.cpp
    render_input.cpp
    reports.cpp
    sheet.cpp
    simulate_take.cpp
    simulation_documents.cpp
  USES broadcast evaluation playback reconstruction studio
  LIBRARIES nlohmann_json::nlohmann_json)
