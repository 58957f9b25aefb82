telemesh_layer(media
  SOURCES image_codecs.cpp jpeg.cpp png.cpp video_encoder.cpp
  USES geometry
  LIBRARIES PkgConfig::FFMPEG PkgConfig::SPNG PkgConfig::TURBOJPEG PkgConfig::WEBP)
