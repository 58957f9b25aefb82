#include "telemesh/calibration/color_mapping.h"

#include "support/refusal.h"
#include "telemesh/core/random.h"
#include "telemesh/studio/sensor.h"

namespace telemesh {
namespace {

/// A grid through the depth camera's view, with pixels rounded as a vendor's library might.
std::vector<ColorCorrespondence> mapping_table(const Sensor& sensor, double deepest_m = 4) {
  std::vector<ColorCorrespondence> table;
  for (int i = 0; i < 12 * 12 * 4; ++i) {
    const Eigen::Array3d share =
        Eigen::Array3i(i % 12, i / 12 % 12, i / 144).cast<double>() / Eigen::Array3d(11, 11, 3);
    const Eigen::Vector3d point = (0.8 + share.z() * (deepest_m - 0.8)) *
                                  Eigen::Vector3d(1.2 * share.x() - 0.6, 0.8 * share.y() - 0.4, 1);
    table.push_back(
        {point,
         sensor.color.pixel_of((sensor.color_from_depth * point).hnormalized()).array().round()});
  }
  return table;
}

TEST(ColorMapping, GivesBackTheLensAndItsPlaceDespiteStrayRows) {
  for (const char* name : {"kinect2", "azure", "realsense"}) {
    const Sensor sensor = sensor_named(name);
    std::vector<ColorCorrespondence> table = mapping_table(sensor);
    Random random(1);
    for (std::size_t i = 0; i < 18; ++i) table[31 * i].pixel.x() += random.uniform(30, 300);
    const ColorMapping mapping = fit_color_mapping(table, 1920, 1080);
    EXPECT_EQ(mapping.left_out, 18U) << name;
    // Rounding alone leaves the root of 2 / 12.
    EXPECT_LT(mapping.rms_px, 0.5) << name;
    EXPECT_NEAR(mapping.lens.fx, sensor.color.fx, 2) << name;
    EXPECT_EQ(mapping.lens.is_distorted(), sensor.color.is_distorted()) << name;
    const Eigen::Isometry3d error = mapping.color_from_depth * sensor.color_from_depth.inverse();
    EXPECT_LT(error.translation().norm(), 0.001) << name;
    EXPECT_LT(Eigen::AngleAxisd(error.linear()).angle(), 0.002) << name;
  }
}

TEST(ColorMapping, NamesWhatIsWrongWithATable) {
  const Sensor sensor = sensor_named("kinect2");
  const auto refusal_after = [&](auto change, double deepest_m = 4) {
    std::vector<ColorCorrespondence> table = mapping_table(sensor, deepest_m);
    for (ColorCorrespondence& row : table) change(row);
    return refusal_of([&] { fit_color_mapping(table, 1920, 1080); });
  };
  Random random(1);
  EXPECT_THAT(refusal_of([] { fit_color_mapping({}, 1920, 1080); }), mentions("only 0 points"));
  EXPECT_THAT(refusal_after([](auto&) {}, 0.8), mentions("one plane"));
  EXPECT_THAT(refusal_after([](auto& row) { row.point.y() *= -1; }), mentions("mirror"));
  EXPECT_THAT(refusal_after([](auto& row) { row.point *= 1000; }), mentions("metres"));
  EXPECT_THAT(refusal_after([&](auto& row) { row.pixel.x() = random.uniform(0, 1920); }),
              mentions("no camera fits"));
}

}  // namespace
}  // namespace telemesh
