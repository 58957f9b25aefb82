telemesh_layer(codec
  SOURCES
    asset.cpp
    crc32.cpp
    crossing_coding.cpp
    mesh_frame.cpp
    message.cpp
    performer_card.cpp
    sha256.cpp
    sign_coding.cpp
    skeleton_codec.cpp
    surface_codec.cpp
  USES animation)
