telemesh_layer(codec
  SOURCES
    asset.cpp
    asset_slice.cpp
    cage_codec.cpp
    crc32.cpp
    crossing_coding.cpp
    fitted_prediction.cpp
    graph_codec.cpp
    link_report.cpp
    match_sheet.cpp
    mesh_frame.cpp
    message.cpp
    model_decoder.cpp
    model_encoder.cpp
    model_fittings.cpp
    model_frame.cpp
    performer_card.cpp
    point_coding.cpp
    pose_codec.cpp
    quantization.cpp
    repository_codec.cpp
    seam_coding.cpp
    sha256.cpp
    shared_vertices.cpp
    sign_coding.cpp
    simple_prediction.cpp
    skeleton_codec.cpp
    spectral_frame.cpp
    spectral_head.cpp
    split_coding.cpp
    stencil.cpp
    stencil_fit.cpp
    stored_mesh_codec.cpp
    surface_codec.cpp
    triangle_fans.cpp
    value_decoder.cpp
    value_encoder.cpp
  USES animation deformation)

# Models are predicted in floating point, which must round alike on every machine.
target_compile_options(telemesh_codec PRIVATE -ffp-contract=off)
