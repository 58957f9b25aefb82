telemesh_layer(motion_graph
  SOURCES
    cut_choice.cpp
    even_frames.cpp
    graph_plan.cpp
    keypoint_rays.cpp
    look_distance.cpp
    match_points.cpp
    mesh_bending.cpp
    people_follower.cpp
    pose_bending.cpp
    shared_floor.cpp
    similarity_matrix.cpp
    strong_components.cpp
    triangulation.cpp
  KERNELS
    distance_kernels.cpp
  USES codec
  LIBRARIES hwy::hwy)
