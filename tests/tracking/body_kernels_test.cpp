#include <gmock/gmock.h>

#include "reconstruction/on_every_target.h"
#include "telemesh/tracking/body_kernels.h"
#include "telemesh/tracking/body_matches.h"

namespace telemesh {
namespace {

class BodyKernels : public OnEveryTarget {};

TEST_P(BodyKernels, MatchAndSumAsTheirFormulasSay) {
  const std::array<Eigen::Vector4f, 3> balls = {
      {{0, 0, 0, 0.1F}, {0.4F, 0, 0, 0.05F}, {0.4F, 0.3F, 0.1F, 0.03F}}};
  for (const std::size_t count : {3, 37}) {
    BodyCloud cloud;
    for (std::size_t i = 0; i < count; ++i) {
      const std::vector<float> v = random_floats(6, -0.5F, 0.5F);
      cloud.add({v[0], v[1], v[2]}, Eigen::Vector3f(v[3], v[4], v[5]).normalized());
    }
    PillMatches matches;
    matches.reset(cloud);
    for (const int pill : {0, 1}) matches.offer(cloud, balls[pill], balls[pill + 1], pill);
    float nearness = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const auto misfit_m = [&](int pill) {
        const PillFoot foot(balls[pill], balls[pill + 1], cloud.point(i));
        const Eigen::Vector3f offset = cloud.point(i) - foot.ball.head<3>();
        return offset.norm() - foot.ball.w() +
               0.025F * (1 - offset.normalized().dot(cloud.normal(i)));
      };
      const float least_m = std::min(misfit_m(0), misfit_m(1));
      EXPECT_NEAR(matches.misfits_m[i], least_m, 1e-5);
      EXPECT_NEAR(misfit_m(matches.pills[i]), least_m, 1e-5);
      nearness += std::max(1 - least_m * least_m / 0.25F, 0.0F);
    }
    EXPECT_NEAR(sum_of_nearness(matches.misfits_m.data(), count, 0.5F), nearness, 1e-3);
  }
}

RUN_ON_EVERY_TARGET(BodyKernels);

}  // namespace

}  // namespace telemesh
