telemesh_layer(animation
  SOURCES
    character.cpp
    clip.cpp
    skeleton.cpp
    two_bone_ik.cpp
  USES geometry)
