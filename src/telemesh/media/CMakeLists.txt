telemesh_layer(media
  SOURCES h264.cpp image_codecs.cpp jpeg.cpp opus.cpp png.cpp video_encoder.cpp wav_reader.cpp
  USES geometry
  LIBRARIES PkgConfig::FFMPEG PkgConfig::OPUS PkgConfig::SPNG PkgConfig::TURBOJPEG PkgConfig::WEBP)
