telemesh_layer(codec
  SOURCES
    crc32.cpp
    crossing_coding.cpp
    mesh_frame.cpp
    message.cpp
    performer_card.cpp
    sign_coding.cpp
    surface_codec.cpp
  USES geometry)
