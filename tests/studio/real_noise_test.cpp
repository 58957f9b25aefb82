#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "support/test_files.h"
#include "telemesh/core/statistics.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/studio/virtual_studio.h"

// The simulated sensors film the built-in performer from as far away as real people stood, and the
// same statistics are taken of both. They may be worse than life, but not twice as bad.

namespace telemesh {
namespace {

/// Statistics of the masked pixels of some depth images, in millimetres.
struct NoiseSurvey {
  std::vector<double> depths;
  std::vector<double> errors;
  std::vector<double> bends;
  double holes = 0;

  /// `reference` may be empty. Bends are second differences over `reach_px` to each side, scaled so
  /// that white noise would give its own size.
  void add(const DepthImage& depth, const MaskImage& mask, const DepthImage& reference,
           double unit_mm, int reach_px) {
    const auto has = [&](int x, int y) { return is_masked(mask(x, y)) && depth(x, y) != 0; };
    for (int y = 0; y < depth.height(); ++y) {
      for (int x = reach_px; x + reach_px < depth.width(); ++x) {
        if (!is_masked(mask(x, y)) || (!reference.empty() && reference(x, y) == 0)) continue;
        if (depth(x, y) == 0) {
          ++holes;
          continue;
        }
        depths.push_back(unit_mm * depth(x, y));
        if (!reference.empty()) errors.push_back(unit_mm * std::abs(depth(x, y) - reference(x, y)));
        if (has(x - reach_px, y) && has(x + reach_px, y)) {
          const int bend = depth(x - reach_px, y) + depth(x + reach_px, y) - 2 * depth(x, y);
          bends.push_back(unit_mm * std::abs(bend) / std::sqrt(6));
        }
      }
    }
  }

  [[nodiscard]] double hole_share() const {
    return holes / (holes + static_cast<double>(depths.size()));
  }
};

/// The mean of the smallest nine tenths. Unlike a median, it does not move in whole depth units.
double trimmed_mean(std::vector<double> values) {
  std::ranges::sort(values);
  values.resize(values.size() * 9 / 10);
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

NoiseSurvey survey_simulation(std::string_view sensor, double distance_mm, int reach_px) {
  // What the cameras see of the body is about this much nearer than the origin.
  constexpr double kBodyRadiusM = 0.11;
  StudioOptions options = {.sensor = sensor_named(sensor),
                           .ring_radius_m = distance_mm / 1000 + kBodyRadiusM,
                           .camera_height_m = 1.1,
                           .target_height_m = 1.1,
                           .with_color = false};
  FrameGroup noisy;
  VirtualStudio(options, serial_executor()).read(30, noisy);
  options.sensor.depth_noise = {};
  FrameGroup clean;
  VirtualStudio(options, serial_executor()).read(30, clean);
  NoiseSurvey survey;
  for (std::size_t c = 0; c < noisy.views.size(); ++c) {
    survey.add(noisy.views[c].depth, noisy.views[c].mask, clean.views[c].depth, 1, reach_px);
  }
  return survey;
}

void expect_no_kinder(std::string_view what, double simulated, double real) {
  fmt::print("{}: real {:.3f}, simulated {:.3f}\n", what, real, simulated);
  EXPECT_GE(simulated, real) << what;
  EXPECT_LT(simulated, 2 * real) << what;
}

DepthImage real_depth(const std::string& path) { return *decode_depth(slurp(real_data(path))); }
MaskImage real_mask(const std::string& path) { return *decode_mask(slurp(real_data(path))); }

TEST(RealNoise, Kinect1IsNoKinderThanDdrnetsRawDepth) {
  SKIP_WITHOUT_REAL_DATA();
  NoiseSurvey real;
  for (int frame = 0; frame < 10; ++frame) {
    const auto file = [&](const char* folder) {
      return fmt::format("takes/ddrnet-torso/{}/{:06}.png", folder, frame);
    };
    real.add(real_depth(file("cam0/depth")), real_mask(file("cam0/mask")),
             real_depth(file("fused-depth")), 1, 2);
  }
  const NoiseSurvey simulated = survey_simulation("kinect1", median(real.depths), 2);
  fmt::print("distance: real {:.0f}, simulated {:.0f}\n", median(real.depths),
             median(simulated.depths));
  EXPECT_NEAR(median(simulated.depths), median(real.depths), 50);
  expect_no_kinder("error", trimmed_mean(simulated.errors), trimmed_mean(real.errors));
  expect_no_kinder("90th percentile", quantile(simulated.errors, 0.9), quantile(real.errors, 0.9));
  expect_no_kinder("roughness", trimmed_mean(simulated.bends), trimmed_mean(real.bends));
  // A torso has fewer grazing pixels than a whole body, so this has no upper limit.
  EXPECT_GE(simulated.hole_share(), real.hole_share());
  fmt::print("holes: real {:.3f}, simulated {:.3f}\n", real.hole_share(), simulated.hole_share());
}

TEST(RealNoise, TimeOfFlightIsNoKinderThanTheSailorTakes) {
  SKIP_WITHOUT_REAL_DATA();
  // These takes have no reference and are upsampled, to a focal length of about 750 pixels. Three
  // of their pixels span what two of an Azure Kinect's do.
  NoiseSurvey real;
  for (const char* take : {"hoodie", "kick", "plaid"}) {
    for (int camera = 0; camera < 8; ++camera) {
      const auto file = [&](const char* folder) {
        return fmt::format("takes/sailor-{}/cam{}/{}/000000.png", take, camera, folder);
      };
      real.add(real_depth(file("depth")), real_mask(file("mask")), {}, 0.1, 3);
    }
  }
  for (const auto& [sensor, reach_px] : {std::pair("azure", 2), {"kinect2", 1}}) {
    const NoiseSurvey simulated = survey_simulation(sensor, median(real.depths), reach_px);
    fmt::print("{} distance: real {:.0f}, simulated {:.0f}\n", sensor, median(real.depths),
               median(simulated.depths));
    EXPECT_NEAR(median(simulated.depths), median(real.depths), 50);
    expect_no_kinder("roughness", trimmed_mean(simulated.bends), trimmed_mean(real.bends));
    expect_no_kinder("holes", simulated.hole_share(), real.hole_share());
  }
}

}  // namespace
}  // namespace telemesh
