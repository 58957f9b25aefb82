#include <gmock/gmock.h>

#include <map>
#include <numbers>
#include <random>

#include "support/analytic_scene.h"
#include "support/test_files.h"
#include "telemesh/capture/take_source.h"
#include "telemesh/io/skeleton_table.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/tracking/body_model.h"
#include "telemesh/tracking/rehearsal.h"

namespace telemesh {
namespace {

using People = std::vector<TrackedBody>;

/// Tracks all frames of a source. `edit` may change each before it is seen.
std::vector<People> fit_take(const FrameSource& source, bool rehearses,
                             const std::function<void(FrameGroup&)>& edit = {}) {
  const ReconstructionOptions options{.resolution = 5, .bounds = {}};
  const Survey survey = survey_take(source, options);
  Reconstructor reconstructor(source.cameras(), survey, options);
  const std::unique_ptr<Tracker> tracker =
      make_tracker(TrackingMethod::kFit, source.cameras(), survey);
  Progress quiet;
  if (rehearses)
    rehearse(*tracker, source, source.frame_numbers(), survey, options, default_executor(), quiet);
  std::vector<People> frames;
  FrameGroup group;
  for (const int number : source.frame_numbers()) {
    source.read(number, group);
    if (edit) edit(group);
    frames.push_back(tracker->track(group, reconstructor.reconstruct(group)));
  }
  return frames;
}

float mean_miss_m(const TrackedBody& body, const Performer& performer, int frame) {
  const BodyPoints truth = *performer.body_at(frame / 30.0);
  float sum = 0;
  for (std::size_t j = 0; j < kTableJointCount; ++j)
    sum += (body.points[j] - truth.positions[j]).norm();
  return sum / kTableJointCount;
}

StudioOptions small_studio(int frame_count) {
  StudioOptions options{.frame_count = frame_count, .with_color = false};
  options.sensor.depth = options.sensor.depth.scaled(0.5);
  return options;
}

/// The built-in dancer, carried about and scaled.
class Carried final : public Performer {
 public:
  explicit Carried(std::function<Eigen::Affine3f(float)> place) : place_(std::move(place)) {}

  void mesh_at(double time_s, Mesh& mesh) const override {
    dancer_->mesh_at(time_s, mesh);
    const Eigen::Affine3f place = place_(static_cast<float>(time_s));
    for (Eigen::Vector3f& position : mesh.positions) position = place * position;
  }
  [[nodiscard]] std::optional<BodyPoints> body_at(double time_s) const override {
    BodyPoints points = *dancer_->body_at(time_s);
    for (Eigen::Vector3f& position : points.positions)
      position = place_(static_cast<float>(time_s)) * position;
    return points;
  }
  [[nodiscard]] double duration_s() const override { return dancer_->duration_s(); }

 private:
  std::shared_ptr<const Performer> dancer_ = builtin_performer();
  std::function<Eigen::Affine3f(float)> place_;
};

Eigen::AngleAxisf half_turns(float count) {
  return {count * std::numbers::pi_v<float>, Eigen::Vector3f::UnitY()};
}

TEST(BodyModel, RatesAreTheDerivativesOfTheBalls) {
  std::mt19937 random(3);
  BodyModel body{{}, build_for_height(1.6F)};
  body.posture.orientation = rotation_by({0.3F, 2, -0.4F});
  for (const auto [bone, axis] : free_angles()) {
    body.posture.angles[bone][axis] = std::uniform_real_distribution(
        range_of(bone).least[axis], range_of(bone).most[axis])(random);
  }
  BallRates rates;
  body.find_rates(rates);
  const auto moved = [&](int unknown, float step) {
    BodyModel other = body;
    if (unknown < 3) {
      other.posture.position[unknown] += step;
    } else if (unknown < 6) {
      other.posture.orientation =
          rotation_by(step * Eigen::Vector3f::Unit(unknown - 3)) * body.posture.orientation;
    } else if (unknown < kPostureSize) {
      other.posture.angles[free_angles()[unknown - 6].bone][free_angles()[unknown - 6].axis] +=
          step;
    } else {
      other.build[unknown - kPostureSize] += step;
    }
    return other.balls();
  };
  for (int unknown = 0; unknown < kUnknownCount; ++unknown) {
    const Balls slope = (moved(unknown, 0.005F) - moved(unknown, -0.005F)) / 0.01F;
    EXPECT_LT((slope.reshaped() - rates.row(unknown).transpose()).cwiseAbs().maxCoeff(), 1e-3)
        << unknown;
  }
  const Posture again(body.posture.pose());
  for (const auto [bone, axis] : free_angles())
    EXPECT_NEAR(again.angles[bone][axis], body.posture.angles[bone][axis], 1e-3);
}

TEST(FitTracker, FollowsADanceThroughAWholeTurnWithFixedBones) {
  const auto dancer = std::make_shared<Carried>(
      [](float time_s) { return Eigen::Affine3f(half_turns(0.8F + time_s)); });
  const std::vector<People> frames =
      fit_take(VirtualStudio(small_studio(60), {dancer}, default_executor()), true);
  for (int i = 0; i < std::ssize(frames); ++i) {
    ASSERT_EQ(frames[i].size(), 1) << i;
    const TrackedBody& body = frames[i][0];
    EXPECT_LT(mean_miss_m(body, *dancer, i), 0.03) << i;
    EXPECT_EQ(body.person, 0);
    EXPECT_EQ(body.physique, frames[0][0].physique);
    EXPECT_EQ(body.points, table_points(body.physique, bone_frames(body.physique, body.pose)));
    EXPECT_THAT(body.confidence, testing::Each(testing::AllOf(testing::Gt(0), testing::Le(1))));
  }
}

TEST(FitTracker, FindsTheSamePersonWithinHalfASecondOfAFullOcclusion) {
  const VirtualStudio studio(small_studio(65), default_executor());
  const std::vector<DepthImage> empty_stage = studio.backgrounds();
  const std::vector<People> frames = fit_take(studio, false, [&](FrameGroup& group) {
    for (std::size_t k = 0; k < group.views.size() && group.number >= 15 && group.number < 45;
         ++k) {
      group.views[k].depth = empty_stage[k];
      std::ranges::fill(group.views[k].mask.pixels(), 0);
    }
  });
  for (int i = 15; i < 45; ++i) EXPECT_TRUE(frames[i].empty()) << i;
  for (int i = 60; i < 65; ++i) {
    ASSERT_EQ(frames[i].size(), 1);
    EXPECT_EQ(frames[i][0].person, 0);
    EXPECT_LT(mean_miss_m(frames[i][0], *builtin_performer(), i), 0.03);
  }
}

TEST(FitTracker, AnAdultAndAChildKeepTheirNumbersAsTheyChangePlaces) {
  const auto circling = [](float start, float scale) {
    return std::make_shared<Carried>([=](float time_s) {
      return Eigen::Affine3f(half_turns(start + time_s / 2) * Eigen::Translation3f(0.55F, 0, 0) *
                             half_turns(0.5F) * Eigen::Scaling(scale));
    });
  };
  const Performers pair = {circling(0, 1), circling(1, 0.72F)};
  const std::vector<People> frames =
      fit_take(VirtualStudio(small_studio(60), pair, default_executor()), false);
  for (int i = 10; i < 60; ++i) {
    ASSERT_EQ(frames[i].size(), 2) << i;
    for (const int p : {0, 1}) {
      EXPECT_EQ(frames[i][p].person, p);
      EXPECT_LT(mean_miss_m(frames[i][p], *pair[p], i), 0.04) << i << " " << p;
    }
  }
}

TEST(FitTracker, OneCameraFindsSomeoneInProfile) {
  for (const float turn : {-0.5F, 0.5F}) {
    const auto dancer =
        std::make_shared<Carried>([=](float) { return Eigen::Affine3f(half_turns(turn)); });
    const std::vector<People> frames =
        fit_take(VirtualStudio({.frame_count = 20, .camera_count = 1, .with_color = false},
                               {dancer}, default_executor()),
                 true);
    ASSERT_EQ(frames[0].size(), 1);
    // The hidden arm is a guess.
    for (const BodyPoint point :
         {BodyPoint::kHead, BodyPoint::kShoulderCenter, BodyPoint::kHipCenter}) {
      EXPECT_LT((frames[0][0].points[index_of(point)] - (*dancer->body_at(0))[point]).norm(), 0.08)
          << turn;
    }
  }
}

TEST(FitTracker, ThingsAreNotPeople) {
  const std::vector<Camera> cameras = camera_ring(4);
  const Solid pillar = [](const Eigen::Vector3f& p) {
    return (p - Eigen::Vector3f(0, std::clamp(p.y(), -0.6F, 0.6F), 0)).norm() - 0.17F;
  };
  for (const Solid& thing :
       {ball({0, 0, 0}, 0.3F), ball({0, 0, 0}, 0.5F), torus(0.5F, 0.1F), pillar}) {
    FrameGroup group{.views = film(cameras, {thing})};
    const ReconstructionOptions options{.resolution = 5, .bounds = {}};
    const Survey survey = survey_frames(cameras, group.views, options);
    Reconstructor reconstructor(cameras, survey, options);
    EXPECT_THAT(make_tracker(TrackingMethod::kFit, cameras, survey)
                    ->track(group, reconstructor.reconstruct(group)),
                testing::IsEmpty());
  }
}

class RealKinect : public testing::TestWithParam<const char*> {};

TEST_P(RealKinect, FitAgreesWithTheSdkWithin80mm) {
  SKIP_WITHOUT_REAL_DATA();
  const std::filesystem::path folder = real_data("takes") / GetParam();
  const TakeSource take(open_take(folder), {});
  const std::vector<People> frames = fit_take(take, true);
  double sum_m = 0;
  double count = 0;
  for (const SkeletonRow& row : read_skeleton_table(folder / "kinect-skeleton.csv")) {
    if (!testing::Value(row.joint,
                        testing::ContainsRegex("^head|_(shoulder|elbow|wrist|hip|knee|ankle)")))
      continue;
    const People& people = frames.at(std::ranges::find(take.frame_numbers(), row.frame) -
                                     take.frame_numbers().begin());
    ASSERT_EQ(people.size(), 1) << row.frame;
    sum_m +=
        (people[0]
             .points[std::ranges::find(kTableJointNames, row.joint) - kTableJointNames.begin()] -
         row.position)
            .norm();
    ++count;
  }
  EXPECT_LE(sum_m / count, 0.08);
}

INSTANTIATE_TEST_SUITE_P(Takes, RealKinect,
                         testing::Values("utd-boxing", "utd-jog", "utd-sit-to-stand", "utd-squat",
                                         "utd-swipe", "utd-wave"));

}  // namespace

}  // namespace telemesh
