// The trackers against the truth of simulated takes (two characters in every CMU clip, from four
// kinect2 cameras), and against the Kinect SDK's estimate on the real UTD-MHAD takes. Without the
// real data, or with --quick, the built-in performer dances.

#include <fmt/format.h>

#include <cstdlib>
#include <map>
#include <numeric>

#include "subject.h"
#include "telemesh/capture/take_source.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/skeleton_table.h"
#include "telemesh/pipelines/casting.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/tracking/rehearsal.h"

namespace telemesh::bench {
namespace {

struct Contender {
  std::string_view name;
  TrackingMethod method;
  bool rehearses = false;
};

struct JointTally {
  std::size_t frames = 0;
  /// The frames that count, those of them without a skeleton, and those with left and right
  /// swapped.
  std::size_t scored = 0;
  std::size_t missed = 0;
  std::size_t swapped = 0;
  double error_mm = 0;
  double knee_deg = 0;
  double elbow_deg = 0;
  std::vector<double> times_ms;

  /// Joints that the method does not track are left out.
  void score(const TrackedBody& body, const TablePoints& truth,
             std::span<const std::size_t> joints) {
    double sum = 0;
    double mirrored = 0;
    double count = 0;
    for (const std::size_t j : joints) {
      if (body.confidence[j] == 0) continue;
      sum += (body.points[j] - truth[j]).norm();
      mirrored += (body.points[j] - truth[index_of(opposite_of(static_cast<BodyPoint>(j)))]).norm();
      ++count;
    }
    error_mm += 1000 * sum / std::max(count, 1.0);
    swapped += mirrored < sum ? 1 : 0;
    const auto miss_deg = [&](BodyPoint upper) {
      return std::abs(flexion_deg(body.points, upper) - flexion_deg(truth, upper)) / 2;
    };
    knee_deg += miss_deg(BodyPoint::kLeftHip) + miss_deg(BodyPoint::kRightHip);
    elbow_deg += miss_deg(BodyPoint::kLeftShoulder) + miss_deg(BodyPoint::kRightShoulder);
  }

  void add(const JointTally& other) {
    frames += other.frames;
    scored += other.scored;
    missed += other.missed;
    swapped += other.swapped;
    error_mm += other.error_mm;
    knee_deg += other.knee_deg;
    elbow_deg += other.elbow_deg;
    times_ms.insert(times_ms.end(), other.times_ms.begin(), other.times_ms.end());
  }

  void print(std::string_view take, std::string_view method) const {
    const auto found = static_cast<double>(std::max<std::size_t>(scored - missed, 1));
    fmt::print("{:<36}{:<10}{:>5} of {:<5}{:>7}{:>8.1f}{:>7.1f}{:>7.1f}{:>8}{:>7.1f}{:>7.1f}\n",
               take, method, scored, frames, missed, error_mm / found, knee_deg / found,
               elbow_deg / found, swapped,
               std::reduce(times_ms.begin(), times_ms.end()) / static_cast<double>(frames),
               quantile(times_ms, 0.95));
    std::fflush(stdout);
  }
};

/// The joints to compare with in a frame, or nothing if that frame does not count.
using Reference = std::function<std::optional<TablePoints>(int number)>;

std::vector<JointTally> compete(const FrameSource& source, std::span<const Contender> contenders,
                                const Reference& reference, std::span<const std::size_t> joints) {
  const ReconstructionOptions options{.resolution = 6, .bounds = {}};
  const Survey survey = survey_take(source, options);
  Reconstructor reconstructor(source.cameras(), survey, options);
  std::vector<std::unique_ptr<Tracker>> trackers;
  Progress quiet;
  for (const Contender& contender : contenders) {
    trackers.push_back(make_tracker(contender.method, source.cameras(), survey));
    if (contender.rehearses)
      rehearse(*trackers.back(), source, source.frame_numbers(), survey, options,
               default_executor(), quiet);
  }
  std::vector<JointTally> tallies(contenders.size());
  FrameGroup group;
  for (const int number : source.frame_numbers()) {
    source.read(number, group);
    const Reconstruction& shape = reconstructor.reconstruct(group);
    const std::optional<TablePoints> truth = reference(number);
    for (std::size_t c = 0; c < trackers.size(); ++c) {
      const Stopwatch stopwatch;
      const std::vector<TrackedBody> bodies = trackers[c]->track(group, shape);
      tallies[c].times_ms.push_back(stopwatch.elapsed_ms());
      ++tallies[c].frames;
      if (!truth) continue;
      ++tallies[c].scored;
      tallies[c].missed += bodies.empty() ? 1 : 0;
      if (!bodies.empty()) tallies[c].score(bodies[0], *truth, joints);
    }
  }
  return tallies;
}

bool is_whole_in_three(const Mesh& mesh, std::span<const Camera> cameras) {
  return std::ranges::count_if(cameras, [&](const Camera& camera) {
           const Projector projector(camera.depth_viewpoint());
           return std::ranges::all_of(mesh.positions, [&](const Eigen::Vector3f& p) {
             return projector.project_inside(p).has_value();
           });
         }) >= 3;
}

void score_character(const std::filesystem::path& character,
                     std::span<const std::filesystem::path> motions, int most_frames) {
  constexpr std::array<Contender, 3> kContenders = {{{"fit", TrackingMethod::kFit, true},
                                                     {"fit, live", TrackingMethod::kFit},
                                                     {"volume", TrackingMethod::kVolume}}};
  std::array<std::size_t, kTableJointCount> joints{};
  std::iota(joints.begin(), joints.end(), 0);
  const std::string name = character.empty() ? "built-in" : character.stem().string();
  std::array<JointTally, kContenders.size()> totals;
  for (const std::filesystem::path& motion : motions) {
    Progress quiet;
    const Performers performers =
        stage_acts(std::array{cast_role({character, motion}, quiet)}).performers;
    const int frame_count =
        std::min(static_cast<int>(30 * performers[0]->duration_s()) + 1, most_frames);
    const VirtualStudio studio(
        {.frame_count = frame_count, .with_color = false, .with_masks = false}, performers,
        default_executor());
    const auto truth = [&](int number) -> std::optional<TablePoints> {
      if (!is_whole_in_three(studio.truth(number).mesh, studio.cameras())) return std::nullopt;
      TablePoints points;
      std::copy_n(performers[0]->body_at(number / 30.0)->positions.begin(), points.size(),
                  points.begin());
      return points;
    };
    const std::vector<JointTally> tallies = compete(studio, kContenders, truth, joints);
    for (std::size_t c = 0; c < tallies.size(); ++c) totals[c].add(tallies[c]);
    tallies[0].print(name + " " + motion.stem().string(), kContenders[0].name);
  }
  for (std::size_t c = 0; c < totals.size(); ++c)
    totals[c].print(name + ", all", kContenders[c].name);
}

void score_real_take(const std::filesystem::path& folder) {
  using enum BodyPoint;
  constexpr std::array<Contender, 3> kContenders = {{{"fit", TrackingMethod::kFit, true},
                                                     {"fit, live", TrackingMethod::kFit},
                                                     {"contour", TrackingMethod::kContour}}};
  std::vector<std::size_t> joints = {index_of(kHead)};
  for (const BodyPoint left :
       {kLeftShoulder, kLeftElbow, kLeftWrist, kLeftHip, kLeftKnee, kLeftAnkle}) {
    joints.insert(joints.end(), {index_of(left), index_of(opposite_of(left))});
  }
  std::map<int, TablePoints> estimates;
  for (const SkeletonRow& row : read_skeleton_table(folder / "kinect-skeleton.csv")) {
    estimates[row.frame].at(std::ranges::find(kTableJointNames, row.joint) -
                            kTableJointNames.begin()) = row.position;
  }
  const auto estimate = [&](int number) {
    return estimates.contains(number) ? std::optional(estimates[number]) : std::nullopt;
  };
  const std::vector<JointTally> tallies =
      compete(TakeSource(open_take(folder), {}), kContenders, estimate, joints);
  for (std::size_t c = 0; c < tallies.size(); ++c)
    tallies[c].print(folder.filename().string(), kContenders[c].name);
}

std::vector<std::filesystem::path> entries_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths{std::filesystem::directory_iterator(folder), {}};
  std::ranges::sort(paths);
  return paths;
}

void score_trackers(const Setup& setup) {
  const std::filesystem::path data = data_folder();
  fmt::print("\n{:<36}{:<10}{:<14}{:>7}{:>8}{:>7}{:>7}{:>8}{:>7}{:>7}\n", "take", "method",
             "frames scored", "missed", "mm", "knee", "elbow", "swapped", "ms", "95 %");
  score_character({}, std::array{std::filesystem::path()}, setup.is_quick ? 4 : 120);
  if (setup.is_quick || !std::filesystem::exists(data)) return;
  for (const std::filesystem::path& take : entries_in(data / "takes")) {
    if (std::filesystem::exists(take / "kinect-skeleton.csv")) score_real_take(take);
  }
  for (const char* character : {"valid-man.glb", "Sintel.glb"}) {
    score_character(data / "characters" / character, entries_in(data / "motion/cmu"), 100'000);
  }
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark(
      {argv, argv + argc}, [](const auto& setup) { telemesh::bench::score_trackers(setup); });
}
