telemesh_layer(evaluation
  SOURCES pose_errors.cpp shape_distance.cpp
    silhouette_scores.cpp similarity.cpp surface_distance.cpp view_scores.cpp
  USES geometry)
