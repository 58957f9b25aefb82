#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <string>
#include <vector>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// A line with round ends through some points. One point is a dot.
struct PenLine {
  std::vector<Eigen::Vector2f> points_px;
  Rgb color{};
  float width_px = 1;
};

struct PenLabel {
  enum class Anchor : std::uint8_t { kStart, kMiddle, kEnd };

  std::string text;
  /// On the baseline.
  Eigen::Vector2f at_px = Eigen::Vector2f::Zero();
  Rgb color{};
  Anchor anchor = Anchor::kStart;
};

/// Lines and words that can become an SVG or pixels.
struct Drawing {
  int width = 0;
  int height = 0;
  std::vector<PenLine> lines = {};
  std::vector<PenLabel> labels = {};
};

/// On white.
std::string to_svg(const Drawing& drawing);

/// Labels are lettered in capitals, and only ASCII letters, digits and ".,-()" show.
void paint_drawing(const Drawing& drawing, ColorImage& image);

}  // namespace telemesh
