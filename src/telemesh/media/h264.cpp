#include "telemesh/media/h264.h"

#include "telemesh/media/ffmpeg.h"
#include "telemesh/media/jpeg.h"

extern "C" {
#include <libavutil/opt.h>
}

namespace telemesh {

namespace {

YuvPlanes planes_of(const AVFrame& frame) {
  return {{frame.data[0], frame.data[1], frame.data[2]},
          {frame.linesize[0], frame.linesize[1], frame.linesize[2]}};
}

}  // namespace

struct H264Encoder::State : FfmpegCodec {
  using FfmpegCodec::FfmpegCodec;
};

H264Encoder::H264Encoder(int width, int height, const H264Options& options)
    : state_(std::make_unique<State>(avcodec_find_encoder_by_name("libx264"))) {
  AVCodecContext& codec = *state_->context;
  AVFrame& frame = *state_->frame;
  frame.width = codec.width = width;
  frame.height = codec.height = height;
  frame.format = codec.pix_fmt = AV_PIX_FMT_YUV420P;
  frame.pts = -1;
  codec.time_base = {1, options.frames_per_second};
  codec.color_range = AVCOL_RANGE_JPEG;
  codec.colorspace = AVCOL_SPC_SMPTE170M;
  codec.color_primaries = AVCOL_PRI_BT709;
  codec.color_trc = AVCOL_TRC_IEC61966_2_1;
  codec.rc_max_rate = options.most_bits_per_second;
  codec.rc_buffer_size = options.burst_bits();
  codec.rc_initial_buffer_occupancy = static_cast<int>(
      std::max(options.burst_bits() - options.debt_bits, options.burst_bits() / 4.0));
  av_opt_set(codec.priv_data, "preset", "ultrafast", 0);
  av_opt_set(codec.priv_data, "tune", "zerolatency", 0);
  av_opt_set_double(codec.priv_data, "crf", options.rate_factor, 0);
  av_opt_set(codec.priv_data, "x264-params", "keyint=infinite:deblock=1:subme=1", 0);
  check_ffmpeg(avcodec_open2(&codec, nullptr, nullptr));
  check_ffmpeg(av_frame_get_buffer(&frame, 0));
}

H264Encoder::~H264Encoder() = default;

std::string H264Encoder::encode(const ColorImage& picture) {
  AVFrame& frame = *state_->frame;
  if (picture.width() != frame.width || picture.height() != frame.height) {
    throw std::invalid_argument("H264Encoder: the picture has another size than the video");
  }
  check_ffmpeg(av_frame_make_writable(&frame));
  convert_to_yuv(picture, planes_of(frame));
  ++frame.pts;
  check_ffmpeg(avcodec_send_frame(state_->context.get(), &frame));
  AVPacket& packet = *state_->packet;
  check_ffmpeg(avcodec_receive_packet(state_->context.get(), &packet));
  return {reinterpret_cast<const char*>(packet.data), static_cast<std::size_t>(packet.size)};
}

struct H264Decoder::State : FfmpegCodec {
  using FfmpegCodec::FfmpegCodec;
};

H264Decoder::H264Decoder()
    : state_(std::make_unique<State>(avcodec_find_decoder(AV_CODEC_ID_H264))) {
  AVCodecContext& codec = *state_->context;
  codec.flags |= AV_CODEC_FLAG_LOW_DELAY;
  codec.err_recognition = AV_EF_EXPLODE;
  codec.max_pixels = std::int64_t{4096 + 64} * 4096;
  check_ffmpeg(avcodec_open2(&codec, nullptr, nullptr));
}

H264Decoder::~H264Decoder() = default;

Status H264Decoder::decode(std::string_view packet) {
  if (packet.empty()) return Error{"the video has no picture"};
  // The decoder reads past a packet's end, so it needs a padded copy.
  AVPacket& copy = *state_->packet;
  av_packet_unref(&copy);
  check_ffmpeg(av_new_packet(&copy, static_cast<int>(packet.size())));
  std::ranges::copy(packet, copy.data);
  AVFrame& frame = *state_->frame;
  int status = avcodec_send_packet(state_->context.get(), &copy);
  if (status >= 0) status = avcodec_receive_frame(state_->context.get(), &frame);
  if (status < 0) return Error{fmt::format("the video is damaged ({})", ffmpeg_message(status))};
  if (frame.format != AV_PIX_FMT_YUV420P && frame.format != AV_PIX_FMT_YUVJ420P) {
    return Error{"the video is not 8-bit 4:2:0"};
  }
  return {};
}

Eigen::Vector2i H264Decoder::size() const { return {state_->frame->width, state_->frame->height}; }

ColorImage H264Decoder::picture() const {
  ColorImage picture(state_->frame->width, state_->frame->height);
  convert_from_yuv(planes_of(*state_->frame), picture);
  return picture;
}

}  // namespace telemesh
