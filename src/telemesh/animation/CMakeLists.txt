telemesh_layer(animation
  SOURCES
    body_points.cpp
    character.cpp
    clip.cpp
    grounding.cpp
    humanoid.cpp
    limbs_by_name.cpp
    limbs_by_shape.cpp
    motion.cpp
    motion_space.cpp
    retargeting.cpp
    skeleton.cpp
    stray_weights.cpp
    two_bone_ik.cpp
  USES geometry)
