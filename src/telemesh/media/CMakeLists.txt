telemesh_layer(media
  SOURCES
    h264.cpp
    image_codecs.cpp
    jpeg.cpp
    jpeg_part.cpp
    lz4_images.cpp
    netpbm.cpp
    opus.cpp
    png.cpp
    raw_pixels.cpp
    texture_image.cpp
    tiff.cpp
    video_encoder.cpp
    wav_reader.cpp
  USES geometry
  LIBRARIES PkgConfig::FFMPEG PkgConfig::JPEG PkgConfig::LZ4 PkgConfig::OPUS PkgConfig::SPNG PkgConfig::TIFF
    ${STB_LIBRARY} PkgConfig::TURBOJPEG PkgConfig::WEBP)
