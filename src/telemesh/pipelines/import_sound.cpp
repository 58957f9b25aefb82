#include "telemesh/pipelines/import_sound.h"

#include "telemesh/capture/sound_alignment.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/wav_writer.h"
#include "telemesh/media/opus.h"
#include "telemesh/media/wav_reader.h"

namespace telemesh {
namespace {

PlacedSound place_by_clap(const std::filesystem::path& wav, const HeardSound& heard,
                          const FootageSource& source, double frame) {
  if (frame > source.frame_numbers().back()) {
    throw InputError("--clap is at frame {}, but the take ends with frame {}.", frame,
                     source.frame_numbers().back());
  }
  const std::optional<std::int64_t> clap_us = find_clap_us(heard);
  if (!clap_us) {
    throw InputError("{} has no clap: no sound in it is sudden and loud.\nIs it of this shoot?",
                     wav.string());
  }
  const int number = static_cast<int>(frame);
  const std::int64_t begin_us = source.timestamp_us(number);
  const auto length_us = static_cast<double>(end_of_frame_us(source, number) - begin_us);
  return {wav, {0, begin_us + std::llround((frame - number) * length_us) - *clap_us}};
}

/// Catmull and Rom's curve, between the middle two of four samples.
std::int16_t sample_between(const std::array<double, 4>& s, double t) {
  const double value =
      s[1] +
      0.5 * t *
          (s[2] - s[0] +
           t * (2 * s[0] - 5 * s[1] + 4 * s[2] - s[3] + t * (3 * (s[1] - s[2]) + s[3] - s[0])));
  return static_cast<std::int16_t>(std::lround(std::clamp(value, -32768.0, 32767.0)));
}

}  // namespace

std::optional<PlacedSound> camera_sound(const FootageSource& source, std::size_t camera) {
  const Footage& footage = source.footage(camera);
  if (!footage.sound) return std::nullopt;
  return PlacedSound{*footage.sound, ClockMap{0, footage.depth_times_us[0]}.then(
                                         source.clock(camera).take_from_camera)};
}

PlacedSound place_sound(const std::filesystem::path& wav, const FootageSource& source,
                        std::optional<double> clap_frame) {
  const HeardSound heard = listen_to(wav, 0);
  if (clap_frame) return place_by_clap(wav, heard, source, *clap_frame);
  for (std::size_t k = 0; k < source.cameras().size(); ++k) {
    const std::optional<PlacedSound> own = camera_sound(source, k);
    if (!own) continue;
    if (const std::optional<ClockMap> map = align_sounds(listen_to(own->wav, 0), heard))
      return {wav, map->then(own->take_from_file)};
  }
  throw InputError(
      "{} cannot be aligned: {}.\nIf the performer claps, give the frame in which the hands meet "
      "with --clap.",
      wav.string(),
      source.sound() ? "it does not overlap in time with what the cameras heard"
                     : "no camera recorded sound");
}

std::string cut_sound(const PlacedSound& sound, std::int64_t begin_us, std::int64_t end_us) {
  constexpr double kSamplesPerUs = kSoundRate * 1e-6;
  const ClockMap file_from_take = sound.take_from_file.inverse();
  // On a whole sample, so that sound without drift is copied as it is.
  const double first = std::round(kSamplesPerUs * static_cast<double>(file_from_take(begin_us)));
  const double step = 1 + sound.take_from_file.drift_ppm * 1e-6;
  WavReader reader(sound.wav);
  std::vector<std::int16_t> piece(kSoundRate);
  std::array<double, 4> around{};
  std::int64_t taken = 0;
  std::vector<std::int16_t> samples(
      static_cast<std::size_t>(kSamplesPerUs * static_cast<double>(end_us - begin_us)));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double at = first + step * static_cast<double>(i);
    for (; static_cast<double>(taken) <= at + 2; ++taken) {
      if (taken % kSoundRate == 0) reader.read(piece);
      around = {around[1], around[2], around[3], static_cast<double>(piece[taken % kSoundRate])};
    }
    samples[i] = sample_between(around, at - std::floor(at));
  }
  return encode_wav(samples, kSoundRate);
}

}  // namespace telemesh
