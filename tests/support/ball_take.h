#pragma once

#include <filesystem>

#include "analytic_scene.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/take_writer.h"
#include "telemesh/io/wav_writer.h"

namespace telemesh {

inline constexpr float kTakeBallRadiusM = 0.3F;

inline Eigen::Vector3f take_ball_center(int number) {
  return {0.004F * static_cast<float>(number), 0, 0};
}

/// It never has more green than red.
inline Rgb take_ball_color(const Eigen::Vector3f& point) {
  return to_rgb({200 + 150 * point.y(), 60, 128 + 300 * point.x()});
}

/// A take of a coloured ball that drifts along X, from four cameras, with a tone that starts half
/// way through.
inline void write_ball_take(const std::filesystem::path& folder, int frame_count) {
  const std::vector<Camera> cameras = camera_ring(4);
  TakeWriter writer(folder, {cameras, ""});
  for (int number = 0; number < frame_count; ++number) {
    std::vector<CameraFrame> frames =
        film(cameras, {ball(take_ball_center(number), kTakeBallRadiusM), nullptr, take_ball_color});
    for (std::size_t k = 0; k < frames.size(); ++k) {
      frames[k].timestamp_us = 5'000'000 + default_timestamp_us(number);
      writer.write_frame(k, number, frames[k]);
    }
  }
  writer.commit();
  constexpr int kRate = 44'100;
  std::vector<std::int16_t> samples(static_cast<std::size_t>(frame_count) * kRate / 30);
  for (std::size_t i = samples.size() / 2; i < samples.size(); ++i) {
    samples[i] = static_cast<std::int16_t>(12'000 * std::sin(0.1 * static_cast<double>(i)));
  }
  write_file(folder / cameras[0].name / "audio.wav", encode_wav(samples, kRate));
}

}  // namespace telemesh
