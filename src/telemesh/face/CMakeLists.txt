telemesh_layer(face
  SOURCES
    character_head.cpp
    depth_alignment.cpp
    face_chart.cpp
    face_fusion.cpp
    face_graft.cpp
    face_landmarks.cpp
    face_scan.cpp
    face_search.cpp
    face_smoothing.cpp
    face_texture.cpp
    graft_band.cpp
    greedy_projection.cpp
    head_opening.cpp
    plain_face.cpp
  USES animation media vision)
