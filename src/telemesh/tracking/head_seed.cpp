#include "telemesh/tracking/head_seed.h"

#include "telemesh/vision/face_finder.h"

namespace telemesh {
namespace {

constexpr float kThinnestHeadM = 0.058F;

}  // namespace

std::optional<Eigen::Vector2i> seed_from_face(const UprightSilhouette& shape, const Camera& camera,
                                              const ColorImage& color) {
  constexpr float kPixelM = 0.005F;
  constexpr float kCellsPerPixel = kPixelM / UprightSilhouette::kCellM;
  constexpr float kNarrowestFaceM = 0.14F;
  constexpr float kWidestFaceM = 0.21F;
  constexpr int kRowsSearched = 25;
  const auto top = seed_from_shape(shape);
  if (color.empty() || !top) return std::nullopt;
  // What is thick and higher than the head, such as joined hands, is within an arm's reach of it.
  Eigen::AlignedBox2f cells;
  for (int y = top->y(); y < std::min(top->y() + kRowsSearched, shape.radius_m.height()); ++y) {
    for (int x = 0; x < shape.radius_m.width(); ++x) {
      if (shape.radius_m(x, y) >= kThinnestHeadM) cells.extend(Eigen::Vector2i(x, y).cast<float>());
    }
  }
  const Eigen::Vector2f margin =
      Eigen::Vector2f::Constant(kWidestFaceM / 2 / UprightSilhouette::kCellM);
  const Eigen::Vector2f first = cells.min() - margin;
  const Eigen::Vector2i size = ((cells.sizes() + 2 * margin) / kCellsPerPixel).cast<int>();

  const Projector projector(camera.color_viewpoint());
  const float nearer =
      shape.depth_m(top->x(), top->y()) / (shape.corner - shape.eye).dot(shape.forward);
  ColorImage upright(size.x(), size.y());
  for (int y = 0; y < size.y(); ++y) {
    for (int x = 0; x < size.x(); ++x) {
      const Eigen::Vector3f place =
          shape.on_plane(first + kCellsPerPixel * Eigen::Vector2i(x, y).cast<float>());
      if (const auto pixel = projector.project(shape.eye + nearer * (place - shape.eye))) {
        upright(x, y) = to_rgb(sample_bilinear(color, pixel->x(), pixel->y()));
      }
    }
  }
  const auto cell_of = [&](const Eigen::Vector2f& pixel) -> Eigen::Vector2i {
    return (first + kCellsPerPixel * pixel).unaryExpr([](float value) {
      return round_to_int(value);
    });
  };
  const auto face =
      find_face(to_grey(upright), kNarrowestFaceM / kPixelM, kWidestFaceM / kPixelM,
                [&](const Eigen::Vector2f& pixel) {
                  constexpr float kThickestHeadM = 0.13F;
                  const Eigen::Vector2i cell = cell_of(pixel);
                  const float radius_m =
                      shape.has(cell.x(), cell.y()) ? shape.radius_m(cell.x(), cell.y()) : 0;
                  return radius_m > 0.8F * kThinnestHeadM && radius_m < kThickestHeadM;
                });
  if (!face || !shape.has(cell_of(*face).x(), cell_of(*face).y())) return std::nullopt;
  return cell_of(*face);
}

std::optional<Eigen::Vector2i> seed_from_shape(const UprightSilhouette& shape) {
  for (int y = 0; y < shape.radius_m.height(); ++y) {
    const std::span<const float> row(shape.radius_m.row(y),
                                     static_cast<std::size_t>(shape.radius_m.width()));
    const auto thickest = std::ranges::max_element(row);
    if (*thickest >= kThinnestHeadM)
      return Eigen::Vector2i(static_cast<int>(thickest - row.begin()), y);
  }
  return std::nullopt;
}

}  // namespace telemesh
