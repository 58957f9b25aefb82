telemesh_layer(broadcast
  SOURCES mesh_broadcaster.cpp mosaic_plan.cpp sound_broadcaster.cpp standing.cpp tile_cutter.cpp
  USES codec reconstruction)
