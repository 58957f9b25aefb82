telemesh_layer(geometry
  SOURCES
    cube_cases.cpp
    image.cpp
    lens.cpp
    marching_cubes.cpp
    mesh.cpp
    rasterizer.cpp
    shading.cpp
    signs.cpp
    surface.cpp
    textured_vertices.cpp
    topology.cpp
    viewpoint.cpp
  USES core)
