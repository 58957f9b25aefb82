telemesh_layer(media
  SOURCES
    h264.cpp
    image_codecs.cpp
    jpeg.cpp
    lz4_images.cpp
    netpbm.cpp
    opus.cpp
    png.cpp
    raw_pixels.cpp
    tiff.cpp
    video_encoder.cpp
    wav_reader.cpp
  USES geometry
  LIBRARIES PkgConfig::FFMPEG PkgConfig::LZ4 PkgConfig::OPUS PkgConfig::SPNG PkgConfig::TIFF
    PkgConfig::TURBOJPEG PkgConfig::WEBP)
