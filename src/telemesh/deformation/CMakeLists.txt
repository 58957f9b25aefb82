telemesh_layer(deformation
  SOURCES
    arm_slimming.cpp
    bound_surface.cpp
    cage.cpp
    distortion.cpp
    flesh.cpp
    green_coordinates.cpp
    half_contractions.cpp
    harmonics.cpp
    hole_closing.cpp
    laplacian.cpp
    likeness.cpp
    lowest_eigenpairs.cpp
    piece_ties.cpp
    pose_repository.cpp
    progressive_model.cpp
    segmentation.cpp
    skeleton_fit.cpp
    skeleton_gate.cpp
    spectral_basis.cpp
    spectral_fit.cpp
    surface_gaps.cpp
    surface_weights.cpp
    tangent_triangles.cpp
    usable_poses.cpp
    weld_cutting.cpp
  USES animation)

# The weights of supports steer entropy decoding, and must round alike on every machine.
target_compile_options(telemesh_deformation PRIVATE -ffp-contract=off)
