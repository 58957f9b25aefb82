#include "telemesh/calibration/markings.h"

namespace telemesh {
namespace {

constexpr int kSurroundingPasses = 16;
// Keeps the noise of dark cloth from looking like a pattern.
constexpr float kBlackLevel = 16;

/// Each pixel is a weighted sum and its weight, so that gaps take no part.
using WeightedImage = Image<Eigen::Vector2f>;

WeightedImage blur_weighted(const WeightedImage& image) {
  WeightedImage blurred(image.width(), image.height(), Eigen::Vector2f::Zero());
  for (int y = 1; y + 1 < image.height(); ++y) {
    for (int x = 1; x + 1 < image.width(); ++x) {
      blurred(x, y) = 0.2F * (image(x, y) + image(x - 1, y) + image(x + 1, y) + image(x, y - 1) +
                              image(x, y + 1));
    }
  }
  return blurred;
}

WeightedImage log_brightness_at(const Image<Eigen::Vector3f>& points, const Camera& camera,
                                const ColorImage& color) {
  const Projector projector({camera.color_lens(), camera.color_from_depth.cast<float>()});
  WeightedImage brightness(points.width(), points.height(), Eigen::Vector2f::Zero());
  for (std::size_t i = 0; i < points.pixels().size(); ++i) {
    if (points.pixels()[i].z() == 0) continue;
    if (const std::optional<Eigen::Vector3f> pixel = projector.project_inside(points.pixels()[i])) {
      const float grey = sample_bilinear(color, pixel->x(), pixel->y()).mean();
      brightness.pixels()[i] = {std::log(kBlackLevel + grey), 1.0F};
    }
  }
  return brightness;
}

}  // namespace

Image<Marking> find_markings(const Image<Eigen::Vector3f>& points, const Camera& camera,
                             const ColorImage& color) {
  const WeightedImage raw = log_brightness_at(points, camera, color);
  const WeightedImage fine = blur_weighted(raw);
  WeightedImage coarse = fine;
  for (int pass = 0; pass < kSurroundingPasses; ++pass) coarse = blur_weighted(coarse);
  const auto contrast = [&](int x, int y) {
    return fine(x, y).x() / fine(x, y).y() - coarse(x, y).x() / coarse(x, y).y();
  };
  Image<Marking> markings(points.width(), points.height());
  for (int y = 2; y + 2 < points.height(); ++y) {
    for (int x = 2; x + 2 < points.width(); ++x) {
      // Only where the point and its four neighbours all have colour.
      if (fine(x, y).y() < 0.99F) continue;
      const Eigen::Vector3f across = points(x + 1, y) - points(x - 1, y);
      const Eigen::Vector3f down = points(x, y + 1) - points(x, y - 1);
      const Eigen::Vector3f normal = across.cross(down);
      markings(x, y) = {contrast(x, y),
                        ((contrast(x + 1, y) - contrast(x - 1, y)) * down.cross(normal) +
                         (contrast(x, y + 1) - contrast(x, y - 1)) * normal.cross(across)) /
                            normal.squaredNorm()};
    }
  }
  return markings;
}

}  // namespace telemesh
