telemesh_layer(motion_graph
  SOURCES
    keypoint_rays.cpp
    people_follower.cpp
    triangulation.cpp
  USES animation)
