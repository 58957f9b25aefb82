#pragma once

#include <fmt/format.h>

#include <array>
#include <memory>
#include <stdexcept>
#include <string>

extern "C" {
#include <libavcodec/avcodec.h>
}

namespace telemesh {

inline std::string ffmpeg_message(int status) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  av_strerror(status, text.data(), text.size());
  return text.data();
}

/// For calls that no input can make fail.
inline void check_ffmpeg(int status) {
  if (status < 0) throw std::runtime_error(fmt::format("FFmpeg: {}", ffmpeg_message(status)));
}

/// FFmpeg's functions free through a pointer to the pointer.
template <typename T, void (*Free)(T**)>
struct FfmpegDeleter {
  void operator()(T* object) const { Free(&object); }
};

template <typename T, void (*Free)(T**)>
using FfmpegOwned = std::unique_ptr<T, FfmpegDeleter<T, Free>>;

/// A codec, with a frame and a packet to pass through it.
struct FfmpegCodec {
  explicit FfmpegCodec(const AVCodec* codec) : context(avcodec_alloc_context3(codec)) {
    if (codec == nullptr) check_ffmpeg(AVERROR_ENCODER_NOT_FOUND);
    // Faults are reported through the results.
    av_log_set_level(AV_LOG_QUIET);
    // x264's output depends on its number of threads, and more threads add delay.
    context->thread_count = 1;
  }

  FfmpegOwned<AVCodecContext, avcodec_free_context> context;
  FfmpegOwned<AVFrame, av_frame_free> frame{av_frame_alloc()};
  FfmpegOwned<AVPacket, av_packet_free> packet{av_packet_alloc()};
};

}  // namespace telemesh
