telemesh_layer(reconstruction
  SOURCES
    carving.cpp
    clusters.cpp
    color_view.cpp
    depth_view.cpp
    fft.cpp
    foreground.cpp
    fourier_field.cpp
    fourier_integration.cpp
    grid_placement.cpp
    hidden_side.cpp
    iso_level.cpp
    layered_points.cpp
    options.cpp
    oriented_points.cpp
    painter.cpp
    reconstructor.cpp
    splatting.cpp
    stage.cpp
    survey.cpp
  KERNELS
    carving_kernels.cpp
    depth_kernels.cpp
    field_kernels.cpp
    splat_kernels.cpp
  USES capture threads
  LIBRARIES hwy::hwy PkgConfig::FFTW)
