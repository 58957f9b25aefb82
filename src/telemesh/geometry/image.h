#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/core/buffers.h"

namespace telemesh {

/// Red, green and blue, in sRGB.
using Rgb = std::array<std::uint8_t, 3>;

/// Rows from the top, with no gaps between them. Pixel centres are at integers.
template <typename Pixel>
class Image {
 public:
  Image() = default;
  Image(int width, int height, const Pixel& fill = {})
      : width_(width), height_(height), pixels_(offset(0, height), fill) {}

  /// Changes the size, keeping the memory. The pixels are then unspecified.
  void resize(int width, int height) {
    width_ = width;
    height_ = height;
    resize_reused(pixels_, offset(0, height));
  }

  /// Changes the size, keeping the memory, and sets every pixel.
  void assign(int width, int height, const Pixel& fill) {
    resize(width, height);
    std::ranges::fill(pixels_, fill);
  }

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] bool empty() const { return pixels_.empty(); }
  [[nodiscard]] bool contains(int x, int y) const {
    return x >= 0 && y >= 0 && x < width_ && y < height_;
  }

  Pixel& operator()(int x, int y) { return pixels_[offset(x, y)]; }
  const Pixel& operator()(int x, int y) const { return pixels_[offset(x, y)]; }
  Pixel* row(int y) { return pixels_.data() + offset(0, y); }
  [[nodiscard]] const Pixel* row(int y) const { return pixels_.data() + offset(0, y); }
  std::span<Pixel> pixels() { return pixels_; }
  [[nodiscard]] std::span<const Pixel> pixels() const { return pixels_; }

  bool operator==(const Image&) const = default;

 private:
  [[nodiscard]] std::size_t offset(int x, int y) const {
    return static_cast<std::size_t>(y) * static_cast<std::size_t>(width_) +
           static_cast<std::size_t>(x);
  }

  int width_ = 0;
  int height_ = 0;
  std::vector<Pixel> pixels_;
};

/// z along the optical axis, in the camera's depth unit. 0 is no reading.
using DepthImage = Image<std::uint16_t>;
using ColorImage = Image<Rgb>;
/// Above 127 is the performer.
using MaskImage = Image<std::uint8_t>;

constexpr bool is_masked(std::uint8_t value) { return value > 127; }

/// A rectangle of pixels.
struct PixelRect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] bool empty() const { return width <= 0 || height <= 0; }
};

/// The smallest rectangle around two. An empty one adds nothing.
inline PixelRect enclosing(const PixelRect& a, const PixelRect& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  const int x = std::min(a.x, b.x);
  const int y = std::min(a.y, b.y);
  return {x, y, std::max(a.x + a.width, b.x + b.width) - x,
          std::max(a.y + a.height, b.y + b.height) - y};
}

/// `rect` with `margin` added on every side, as far as an image of this size goes.
inline PixelRect widened(const PixelRect& rect, int margin, int width, int height) {
  if (rect.empty()) return {};
  const int x = std::max(rect.x - margin, 0);
  const int y = std::max(rect.y - margin, 0);
  return {x, y, std::min(rect.x + rect.width + margin, width) - x,
          std::min(rect.y + rect.height + margin, height) - y};
}

/// A copy of a part of an image.
template <typename Pixel>
Image<Pixel> crop(const Image<Pixel>& image, const PixelRect& rect) {
  Image<Pixel> part(rect.width, rect.height);
  for (int y = 0; y < rect.height; ++y) {
    std::copy_n(&image(rect.x, rect.y + y), rect.width, part.row(y));
  }
  return part;
}

/// The largest integer not above `value`. Much quicker than std::floor before SSE4.
inline int floor_to_int(float value) {
  const int truncated = static_cast<int>(value);
  return truncated - static_cast<int>(value < static_cast<float>(truncated));
}

inline int round_to_int(float value) { return floor_to_int(value + 0.5F); }

/// Colours are mixed as vectors from 0 to 255.
inline Eigen::Vector3f to_vector(const Rgb& color) {
  return {static_cast<float>(color[0]), static_cast<float>(color[1]), static_cast<float>(color[2])};
}

inline Rgb to_rgb(const Eigen::Vector3f& color) {
  const auto channel = [](float value) {
    return static_cast<std::uint8_t>(round_to_int(std::clamp(value, 0.0F, 255.0F)));
  };
  return {channel(color.x()), channel(color.y()), channel(color.z())};
}

/// Interpolates `value(pixel)` between the four pixels around (x, y). Beyond the image, its edge
/// repeats.
template <typename Pixel, typename Value>
auto sample_bilinear(const Image<Pixel>& image, float x, float y, Value value)
    -> std::decay_t<decltype(value(Pixel{}))> {
  x = std::clamp(x, 0.0F, static_cast<float>(image.width() - 1));
  y = std::clamp(y, 0.0F, static_cast<float>(image.height() - 1));
  const int x0 = static_cast<int>(x);
  const int y0 = static_cast<int>(y);
  const int x1 = std::min(x0 + 1, image.width() - 1);
  const int y1 = std::min(y0 + 1, image.height() - 1);
  const float tx = x - static_cast<float>(x0);
  const float ty = y - static_cast<float>(y0);
  return (1 - ty) * ((1 - tx) * value(image(x0, y0)) + tx * value(image(x1, y0))) +
         ty * ((1 - tx) * value(image(x0, y1)) + tx * value(image(x1, y1)));
}

inline Eigen::Vector3f sample_bilinear(const ColorImage& image, float x, float y) {
  return sample_bilinear(image, x, y, [](const Rgb& color) { return to_vector(color); });
}

inline float sample_bilinear(const Image<float>& image, float x, float y) {
  return sample_bilinear(image, x, y, [](float value) { return value; });
}

/// Averages blocks of `factor` by `factor` pixels.
ColorImage shrink(const ColorImage& image, int factor);

/// Copies `source` onto `target` with its corner at (x, y). What does not fit is left out.
void paste(const ColorImage& source, int x, int y, ColorImage& target);

/// The smallest rectangle around the masked pixels. Empty if there are none.
PixelRect mask_bounds(const MaskImage& mask);

}  // namespace telemesh
