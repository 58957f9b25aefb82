#include "telemesh/media/video_encoder.h"

#include <cstring>
#include <stdexcept>
#include <utility>
#include <vector>

#include "telemesh/media/ffmpeg.h"

extern "C" {
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
#include <libswscale/swscale.h>
}

namespace telemesh {

struct Mp4Encoder::State {
  std::function<void(std::string_view)> write;
  /// FFmpeg's callback must not throw, so it only collects.
  std::string pending;
  AVFormatContext* container = nullptr;
  AVIOContext* output = nullptr;
  AVCodecContext* codec = nullptr;
  SwsContext* converter = nullptr;
  /// The converter reads past the end of a picture.
  std::vector<std::uint8_t> padded;
  AVFrame* frame = av_frame_alloc();
  AVPacket* packet = av_packet_alloc();

  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    av_packet_free(&packet);
    av_frame_free(&frame);
    sws_freeContext(converter);
    avcodec_free_context(&codec);
    avformat_free_context(container);
    if (output != nullptr) av_free(output->buffer);
    avio_context_free(&output);
  }

  void open_codec(int width, int height, int frames_per_second) {
    const AVCodec* h264 = avcodec_find_encoder(AV_CODEC_ID_H264);
    if (h264 == nullptr) check_ffmpeg(AVERROR_ENCODER_NOT_FOUND);
    codec = avcodec_alloc_context3(h264);
    frame->width = codec->width = width;
    frame->height = codec->height = height;
    frame->format = codec->pix_fmt = AV_PIX_FMT_YUV420P;
    frame->pts = -1;
    codec->time_base = {1, frames_per_second};
    codec->colorspace = AVCOL_SPC_SMPTE170M;
    codec->max_b_frames = 0;
    // x264's output depends on its number of threads.
    codec->thread_count = 1;
    codec->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    av_opt_set(codec->priv_data, "preset", "veryfast", 0);
    av_opt_set(codec->priv_data, "crf", "18", 0);
    check_ffmpeg(avcodec_open2(codec, h264, nullptr));
    check_ffmpeg(av_frame_get_buffer(frame, 0));
    converter = sws_getContext(width, height, AV_PIX_FMT_RGB24, width, height, AV_PIX_FMT_YUV420P,
                               SWS_BILINEAR | SWS_ACCURATE_RND, nullptr, nullptr, nullptr);
  }

  void open_container() {
    constexpr int kBufferBytes = 1 << 16;
    const auto collect = [](void* state, auto* bytes, int count) {
      static_cast<State*>(state)->pending.append(bytes, bytes + count);
      return count;
    };
    check_ffmpeg(avformat_alloc_output_context2(&container, nullptr, "mp4", nullptr));
    container->pb = output =
        avio_alloc_context(static_cast<unsigned char*>(av_malloc(kBufferBytes)), kBufferBytes, 1,
                           this, nullptr, collect, nullptr);
    AVStream* stream = avformat_new_stream(container, nullptr);
    stream->time_base = codec->time_base;
    check_ffmpeg(avcodec_parameters_from_context(stream->codecpar, codec));
    check_ffmpeg(av_opt_set(container->priv_data, "movflags",
                            "frag_keyframe+empty_moov+default_base_moof", 0));
    check_ffmpeg(avformat_write_header(container, nullptr));
  }

  /// Null flushes the encoder.
  void encode(const AVFrame* next) {
    check_ffmpeg(avcodec_send_frame(codec, next));
    int status = 0;
    while ((status = avcodec_receive_packet(codec, packet)) == 0) {
      packet->duration = 1;
      av_packet_rescale_ts(packet, codec->time_base, container->streams[0]->time_base);
      check_ffmpeg(av_interleaved_write_frame(container, packet));
    }
    if (status != AVERROR(EAGAIN) && status != AVERROR_EOF) check_ffmpeg(status);
    if (next == nullptr) check_ffmpeg(av_write_trailer(container));
    write(std::exchange(pending, {}));
  }
};

Mp4Encoder::Mp4Encoder(int width, int height, int frames_per_second,
                       std::function<void(std::string_view)> write)
    : state_(std::make_unique<State>()) {
  av_log_set_level(AV_LOG_ERROR);
  state_->write = std::move(write);
  state_->open_codec(width, height, frames_per_second);
  state_->open_container();
}

Mp4Encoder::~Mp4Encoder() = default;

void Mp4Encoder::add(const ColorImage& picture) {
  AVFrame* frame = state_->frame;
  if (picture.width() != frame->width || picture.height() != frame->height) {
    throw std::invalid_argument("Mp4Encoder: the picture has another size than the video");
  }
  check_ffmpeg(av_frame_make_writable(frame));
  const std::size_t size = 3 * picture.pixels().size();
  state_->padded.resize(size + AV_INPUT_BUFFER_PADDING_SIZE);
  std::memcpy(state_->padded.data(), picture.pixels().data(), size);
  const std::array<const std::uint8_t*, 4> planes = {state_->padded.data()};
  const std::array<int, 4> strides = {3 * picture.width()};
  sws_scale(state_->converter, planes.data(), strides.data(), 0, picture.height(), frame->data,
            frame->linesize);
  ++frame->pts;
  state_->encode(frame);
}

void Mp4Encoder::finish() { state_->encode(nullptr); }

}  // namespace telemesh
