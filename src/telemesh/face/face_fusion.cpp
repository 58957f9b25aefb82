#include "telemesh/face/face_fusion.h"

namespace telemesh {
namespace {

/// What is further from the middle of the head is not the face.
constexpr float kLargestRadiusM = 0.145F;
constexpr float kWellSeen = 0.1F;

/// The pixels around a head, with zero for those of the background. They are at least a millimetre
/// apart.
Image<Eigen::Vector3f> points_around(const MeasuredDepth& depth, const Eigen::Vector3f& middle) {
  constexpr float kReachM = kLargestRadiusM + 0.01F;
  const Eigen::Vector3f reach = Eigen::Vector3f::Constant(kReachM);
  const PixelRect rect = pixels_of({middle - reach, middle + reach}, {depth.lens()});
  const int stride = std::max(1, static_cast<int>(0.0015F / depth.pixel_m(middle.z())));
  Image<Eigen::Vector3f> points(rect.width / stride, rect.height / stride, Eigen::Vector3f::Zero());
  for (int y = 0; y < points.height(); ++y) {
    for (int x = 0; x < points.width(); ++x) {
      const Eigen::Vector2i pixel(rect.x + x * stride, rect.y + y * stride);
      const float z = depth.at(pixel.x(), pixel.y());
      if (z == 0 || std::abs(z - middle.z()) > kReachM) continue;
      const std::optional<Eigen::Vector2d> ray = depth.lens().ray_of(pixel.cast<double>());
      if (!ray) continue;
      const Eigen::Vector3f point = z * ray->cast<float>().homogeneous();
      if ((point - middle).norm() < kReachM) points(x, y) = point;
    }
  }
  return points;
}

float confidence_at(const Image<Eigen::Vector3f>& points, int x, int y) {
  constexpr float kLeast = 0.02F;
  if (!points.contains(x - 2, y - 2) || !points.contains(x + 2, y + 2)) return kLeast;
  const std::array around = {points(x + 2, y), points(x - 2, y), points(x, y + 2),
                             points(x, y - 2)};
  if (std::ranges::any_of(around, [](const Eigen::Vector3f& p) { return p.z() == 0; }))
    return kLeast;
  const float cosine = (around[0] - around[1])
                           .cross(around[2] - around[3])
                           .normalized()
                           .dot(points(x, y).normalized());
  return std::max(cosine * cosine, kLeast);
}

FaceRelief relief_of(const FaceView& view) {
  Mesh own = view.surface;
  const Eigen::Isometry3f face_from_camera = view.fit.camera_from_face.inverse();
  for (Eigen::Vector3f& point : own.positions) point = face_from_camera * point;
  const Raster raster = rasterize_on_chart(own, kReliefSide);
  FaceRelief relief = {.radii = radii_of(own, raster)};
  for (std::size_t cell = 0; cell < raster.pixels().size(); ++cell) {
    const Fragment& fragment = raster.pixels()[cell];
    if (!fragment.hit() || relief.radii.pixels()[cell] > kLargestRadiusM) continue;
    relief.weights.pixels()[cell] =
        interpolate(view.confidences, own.triangles[fragment.triangle], fragment.weights());
  }
  return relief;
}

/// Each cell becomes the weighted mean of the nine around it, and gets their mean weight.
FaceRelief blurred(const FaceRelief& relief) {
  FaceRelief soft;
  for (int y = 1; y + 1 < kReliefSide; ++y) {
    for (int x = 1; x + 1 < kReliefSide; ++x) {
      Eigen::Vector2f sum = Eigen::Vector2f::Zero();
      for (int n = 0; n < 9; ++n) {
        sum += relief.weights(x + n % 3 - 1, y + n / 3 - 1) *
               Eigen::Vector2f(relief.radii(x + n % 3 - 1, y + n / 3 - 1), 1);
      }
      if (relief.weights(x, y) == 0) continue;
      soft.radii(x, y) = sum.x() / sum.y();
      soft.weights(x, y) = sum.y() / 9;
    }
  }
  return soft;
}

/// Nothing unless the four cells around the place have a radius.
std::optional<float> seen_radius(const FaceRelief& relief, const Eigen::Vector2f& place) {
  if (sample_chart(relief.weights, place, [](float w) { return w > 0 ? 0.0F : 1.0F; }) > 0)
    return std::nullopt;
  return sample_chart(relief.radii, place);
}

}  // namespace

FaceView::FaceView(const Camera& camera, const CameraFrame& seen, const DepthFit& rough)
    : frame(&seen), fit(rough) {
  const MeasuredDepth depth(camera, seen.depth);
  const Eigen::Vector3f middle = rough.camera_from_face.translation();
  const Image<Eigen::Vector3f> points = points_around(depth, middle);
  const float edge_m = 0.006F + 4 * depth.pixel_m(middle.z());
  Image<std::uint32_t> numbers(points.width(), points.height());
  const auto add_triangle = [&](const std::array<Eigen::Vector2i, 3>& corners) {
    Triangle triangle;
    Eigen::Vector3f z;
    for (int c = 0; c < 3; ++c) {
      const Eigen::Vector2i& corner = corners[static_cast<std::size_t>(c)];
      triangle[static_cast<std::size_t>(c)] = numbers(corner.x(), corner.y());
      z[c] = points(corner.x(), corner.y()).z();
    }
    if (z.minCoeff() > 0 && z.maxCoeff() - z.minCoeff() < edge_m)
      surface.triangles.push_back(triangle);
  };
  for (int y = 0; y < points.height(); ++y) {
    for (int x = 0; x < points.width(); ++x) {
      if (points(x, y).z() > 0) {
        numbers(x, y) = static_cast<std::uint32_t>(surface.positions.size());
        surface.positions.push_back(points(x, y));
        confidences.push_back(confidence_at(points, x, y));
      }
      if (x == 0 || y == 0) continue;
      add_triangle({{{x - 1, y - 1}, {x - 1, y}, {x, y - 1}}});
      add_triangle({{{x, y - 1}, {x - 1, y}, {x, y}}});
    }
  }
}

FaceRelief fuse_views(std::span<const FaceView> views, Executor& executor) {
  constexpr float kOutlierM = 0.007F;
  std::vector<FaceRelief> reliefs(views.size());
  executor.for_each(views.size(), [&](std::size_t v) { reliefs[v] = relief_of(views[v]); });
  FaceRelief fused;
  std::vector<std::pair<float, float>> readings;
  for (std::size_t cell = 0; cell < fused.radii.pixels().size(); ++cell) {
    readings.clear();
    float total = 0;
    for (const FaceRelief& relief : reliefs) {
      const float weight = relief.weights.pixels()[cell];
      if (weight > 0) readings.emplace_back(relief.radii.pixels()[cell], weight);
      total += weight;
    }
    if (readings.empty()) continue;
    std::ranges::sort(readings);
    std::size_t middle = 0;
    for (float below = readings[0].second; 2 * below < total && middle + 1 < readings.size();)
      below += readings[++middle].second;
    Eigen::Vector2f sum = Eigen::Vector2f::Zero();
    for (const auto& [radius, weight] : readings) {
      if (std::abs(radius - readings[middle].first) < kOutlierM)
        sum += weight * Eigen::Vector2f(radius, 1);
    }
    fused.radii.pixels()[cell] = sum.x() / sum.y();
    fused.weights.pixels()[cell] = sum.y();
  }
  return fused;
}

std::vector<SurfaceSample> samples_of(const FaceRelief& relief) {
  const FaceRelief soft = blurred(relief);
  const FaceOutline middle = FaceOutline::oval(1.1F, 0.85F, 0.85F);
  const auto point = [&](int x, int y) -> Eigen::Vector3f {
    return soft.radii(x, y) * chart_direction(place_of_cell(x, y, kReliefSide));
  };
  std::vector<SurfaceSample> samples;
  for (int y = 2; y + 2 < kReliefSide; y += 2) {
    for (int x = 2; x + 2 < kReliefSide; x += 2) {
      if (middle.share_at(place_of_cell(x, y, kReliefSide)) > 1 ||
          std::min({soft.weights(x, y), soft.weights(x - 2, y), soft.weights(x + 2, y),
                    soft.weights(x, y - 2), soft.weights(x, y + 2)}) < kWellSeen)
        continue;
      const Eigen::Vector3f normal =
          (point(x + 2, y) - point(x - 2, y)).cross(point(x, y - 2) - point(x, y + 2));
      samples.push_back({point(x, y), normal.normalized()});
    }
  }
  return samples;
}

FaceOutline seen_outline(const FaceRelief& relief) {
  // Within the first angle every face has its features, and holes there are filled.
  constexpr float kLeastReach = 0.68F;
  constexpr float kWidestGap = 0.1F;
  constexpr float kStep = 0.015F;
  const FaceRelief soft = blurred(relief);
  const float well_seen =
      kWellSeen * std::max(1.0F, 0.1F * std::ranges::max(soft.weights.pixels()));
  ByHeading<float> reaches{};
  for (std::size_t n = 0; n < kHeadingCount; ++n) {
    float reach = kLeastReach;
    std::optional<float> last;
    for (float angle = reach; angle < reach + kWidestGap && angle < kChartReach; angle += kStep) {
      const Eigen::Vector2f place = angle * nth_heading(n);
      const std::optional<float> radius = seen_radius(soft, place);
      if (!radius || sample_chart(soft.weights, place) < well_seen) continue;
      // A step, as from the jaw to a collar, ends the face.
      if (last && std::abs(*radius - *last) > 0.002F + 0.15F * (angle - reach)) break;
      reach = angle;
      last = radius;
    }
    reaches[n] = reach;
  }
  // The second least of five, so that no one heading makes a notch or a spike.
  FaceOutline outline;
  for (std::size_t n = 0; n < kHeadingCount; ++n) {
    std::array<float, 5> near{};
    for (std::size_t k = 0; k < near.size(); ++k)
      near[k] = reaches[(n + kHeadingCount + k - 2) % kHeadingCount];
    std::ranges::sort(near);
    outline.reaches[n] = near[1];
  }
  smooth_around(outline.reaches, 3);
  return outline;
}

Eigen::Isometry3f own_frame_of(const FaceRelief& relief) {
  constexpr float kOutlierM = 0.005F;
  const FaceRelief soft = blurred(relief);
  std::vector<SurfaceSample> samples = samples_of(relief);
  // Hair is seldom symmetric.
  std::erase_if(samples,
                [](const SurfaceSample& s) { return chart_place(s.position).norm() > 0.75F; });
  // Yaw and roll in radians, and the shift in tenths of a metre.
  const auto frame_of = [](const Eigen::Vector3f& change) {
    return Eigen::Isometry3f(
        Eigen::Translation3f(ordinary_nose_tip() + Eigen::Vector3f(change.z() / 10, 0, 0)) *
        Eigen::AngleAxisf(change.x(), Eigen::Vector3f::UnitY()) *
        Eigen::AngleAxisf(change.y(), Eigen::Vector3f::UnitZ()) *
        Eigen::Translation3f(-ordinary_nose_tip()));
  };
  const auto asymmetry = [&](const Eigen::Vector3f& change) {
    const Eigen::Affine3f mirror =
        frame_of(change) * Eigen::Scaling(-1.0F, 1.0F, 1.0F) * frame_of(change).inverse();
    Eigen::Vector2f sum(kOutlierM, 1);
    for (const SurfaceSample& sample : samples) {
      const Eigen::Vector3f image = mirror * sample.position;
      if (const std::optional<float> radius = seen_radius(soft, chart_place(image)))
        sum += Eigen::Vector2f(std::min(std::abs(*radius - image.norm()), kOutlierM), 1);
    }
    return sum.x() / sum.y();
  };
  Eigen::Vector3f best = Eigen::Vector3f::Zero();
  float least = asymmetry(best);
  for (const float step : {0.02F, 0.02F, 0.02F, 0.01F, 0.01F, 0.01F, 0.005F, 0.005F, 0.0025F}) {
    for (int way = 0; way < 6; ++way) {
      const Eigen::Vector3f tried =
          best + (way < 3 ? step : -step) * Eigen::Vector3f::Unit(way % 3);
      if (const float value = asymmetry(tried); value < least) {
        best = tried;
        least = value;
      }
    }
  }
  // The mean height of the foremost two millimetres or so of the nose.
  Eigen::Vector2d tip = 1e-3 * Eigen::Vector2d(ordinary_nose_tip().y(), 1);
  for (const SurfaceSample& sample : samples) {
    const Eigen::Vector3f from_tip = sample.position - ordinary_nose_tip();
    if (from_tip.head<2>().norm() < 0.02F)
      tip += std::exp(from_tip.z() / 0.0015) * Eigen::Vector2d(sample.position.y(), 1);
  }
  return frame_of(best) *
         Eigen::Translation3f(0, static_cast<float>(tip.x() / tip.y()) - ordinary_nose_tip().y(),
                              0);
}

}  // namespace telemesh
