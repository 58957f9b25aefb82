telemesh_layer(media
  SOURCES image_codecs.cpp jpeg.cpp png.cpp
  USES geometry
  LIBRARIES PkgConfig::SPNG PkgConfig::TURBOJPEG PkgConfig::WEBP)
