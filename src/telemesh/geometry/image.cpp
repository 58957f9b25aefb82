#include "telemesh/geometry/image.h"

#include <cstring>

namespace telemesh {
namespace {

bool any_masked(const std::uint8_t* pixels, int count) {
  std::uint64_t bits = 0;
  int x = 0;
  for (; x + 8 <= count; x += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, pixels + x, sizeof eight);
    bits |= eight;
  }
  for (; x < count; ++x) bits |= pixels[x];
  return (bits & 0x8080808080808080ULL) != 0;
}

}  // namespace

ColorImage shrink(const ColorImage& image, int factor) {
  ColorImage small(image.width() / factor, image.height() / factor);
  for (int y = 0; y < small.height(); ++y) {
    for (int x = 0; x < small.width(); ++x) {
      Eigen::Vector3f sum = Eigen::Vector3f::Zero();
      for (int j = 0; j < factor; ++j) {
        for (int i = 0; i < factor; ++i) sum += to_vector(image(x * factor + i, y * factor + j));
      }
      small(x, y) = to_rgb(sum / static_cast<float>(factor * factor));
    }
  }
  return small;
}

void paste(const ColorImage& source, int x, int y, ColorImage& target) {
  for (int j = 0; j < source.height(); ++j) {
    for (int i = 0; i < source.width(); ++i) {
      if (target.contains(x + i, y + j)) target(x + i, y + j) = source(i, j);
    }
  }
}

PixelRect mask_bounds(const MaskImage& mask) {
  int left = mask.width();
  int right = 0;
  int top = mask.height();
  int bottom = 0;
  for (int y = 0; y < mask.height(); ++y) {
    const std::uint8_t* row = mask.row(y);
    if (!any_masked(row, mask.width())) continue;
    top = std::min(top, y);
    bottom = y + 1;
    if (any_masked(row, left)) {
      left = 0;
      while (!is_masked(row[left])) ++left;
    }
    if (any_masked(row + right, mask.width() - right)) {
      right = mask.width();
      while (!is_masked(row[right - 1])) --right;
    }
  }
  return bottom > 0 ? PixelRect{left, top, right - left, bottom - top} : PixelRect{};
}

}  // namespace telemesh
