#include "telemesh/media/wav_reader.h"

#include <deque>
#include <optional>

#include "telemesh/core/input_error.h"
#include "telemesh/media/ffmpeg.h"
#include "telemesh/media/opus.h"

extern "C" {
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>
}

namespace telemesh {

struct WavReader::State {
  FfmpegOwned<AVFormatContext, avformat_close_input> file;
  std::optional<FfmpegCodec> codec;
  FfmpegOwned<SwrContext, swr_free> resampler;
  std::deque<std::int16_t> ready;
  bool has_ended = false;

  int open(const std::filesystem::path& path) {
    av_log_set_level(AV_LOG_QUIET);
    AVFormatContext* opened = nullptr;
    // With these two, no name or content makes FFmpeg open anything else.
    int status = avformat_open_input(&opened, ("file:" + path.string()).c_str(),
                                     av_find_input_format("wav"), nullptr);
    if (status < 0) return status;
    file.reset(opened);
    if (file->nb_streams == 0) return AVERROR_STREAM_NOT_FOUND;
    const AVCodecParameters* format = file->streams[0]->codecpar;
    // The resampler's time and memory grow with the ratio of the rates.
    if (format->sample_rate < 1000 || format->sample_rate > 1'000'000) {
      throw InputError(
          "{} has {} samples a second, and 1000 to 1 million are taken.\nSave it again, or remove "
          "it.",
          path.string(), format->sample_rate);
    }
    const AVCodec* decoder = avcodec_find_decoder(format->codec_id);
    if (decoder == nullptr) return AVERROR_DECODER_NOT_FOUND;
    AVCodecContext* context = codec.emplace(decoder).context.get();
    check_ffmpeg(avcodec_parameters_to_context(context, format));
    status = avcodec_open2(context, nullptr, nullptr);
    if (status < 0) return status;

    AVChannelLayout mono{};
    av_channel_layout_default(&mono, 1);
    SwrContext* made = nullptr;
    status = swr_alloc_set_opts2(&made, &mono, AV_SAMPLE_FMT_S16, kSoundRate, &context->ch_layout,
                                 context->sample_fmt, context->sample_rate, 0, nullptr);
    resampler.reset(made);
    if (status < 0) return status;
    // A microphone array's channels have no places, so all count alike.
    const int channels = context->ch_layout.nb_channels;
    swr_set_matrix(made, std::vector<double>(channels, 1.0 / channels).data(), channels);
    return swr_init(made);
  }

  /// Null flushes the resampler.
  void resample(const AVFrame* frame) {
    const int count = frame == nullptr ? 0 : frame->nb_samples;
    std::vector<std::int16_t> samples(std::max(swr_get_out_samples(resampler.get(), count), 1));
    auto* to = reinterpret_cast<std::uint8_t*>(samples.data());
    const auto** from =
        frame == nullptr ? nullptr : const_cast<const std::uint8_t**>(frame->extended_data);
    const int made =
        swr_convert(resampler.get(), &to, static_cast<int>(samples.size()), from, count);
    ready.insert(ready.end(), samples.begin(), samples.begin() + std::max(made, 0));
  }

  void read_packet(FfmpegCodec& decoder) {
    av_packet_unref(decoder.packet.get());
    if (av_read_frame(file.get(), decoder.packet.get()) < 0) {
      resample(nullptr);
      has_ended = true;
      return;
    }
    if (avcodec_send_packet(decoder.context.get(), decoder.packet.get()) < 0) return;
    while (avcodec_receive_frame(decoder.context.get(), decoder.frame.get()) == 0) {
      resample(decoder.frame.get());
    }
  }
};

WavReader::WavReader(const std::filesystem::path& path) : state_(std::make_unique<State>()) {
  if (const int status = state_->open(path); status < 0) {
    throw InputError("{} cannot be read as sound: {}.\nSave it again as a WAV file, or remove it.",
                     path.string(), ffmpeg_message(status));
  }
}

WavReader::~WavReader() = default;

std::size_t WavReader::read(std::span<std::int16_t> samples) {
  std::deque<std::int16_t>& ready = state_->ready;
  while (ready.size() < samples.size() && !state_->has_ended && state_->codec) {
    state_->read_packet(*state_->codec);
  }
  const auto count = static_cast<std::ptrdiff_t>(std::min(ready.size(), samples.size()));
  std::fill(std::copy_n(ready.begin(), count, samples.begin()), samples.end(), std::int16_t{0});
  ready.erase(ready.begin(), ready.begin() + count);
  return count;
}

}  // namespace telemesh
