telemesh_layer(deformation
  SOURCES
    arm_slimming.cpp
    bound_surface.cpp
    distortion.cpp
    flesh.cpp
    hole_closing.cpp
    likeness.cpp
    pose_repository.cpp
    segmentation.cpp
    skeleton_fit.cpp
    skeleton_gate.cpp
    surface_gaps.cpp
    surface_weights.cpp
    usable_poses.cpp
    weld_cutting.cpp
  USES animation)
