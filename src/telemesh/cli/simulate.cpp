#include <limits>

#include "telemesh/cli/command.h"
#include "telemesh/core/text.h"
#include "telemesh/pipelines/simulate_take.h"
#include "telemesh/pipelines/simulation_documents.h"

namespace telemesh {
namespace {

class SimulateCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"simulate", "Film a virtual performer with simulated cameras, as a take with its truth",
            "telemesh simulate -o my-take\n"
            "  telemesh simulate --character man.glb --motion walk.bvh --sensor azure -o my-take\n"
            "  telemesh simulate --exposure 0.25 --clock-offset 40 --drop 0.02 --audio -o rough"};
  }

  Arguments arguments() override {
    Arguments list = {
        path_argument("-o,--output", "The folder of the new take", job_.output).required(),
        flag_argument("--overwrite", "Replace the take if it exists", job_.overwrite),
        frames_argument(job_.frames),
        {"--seed", "N", "Of all noise and flaws (default 0)", [this](const std::string& text) {
           job_.studio.seed = static_cast<std::uint64_t>(
               integer_within(text, 0, std::numeric_limits<std::int64_t>::max()));
         }}};
    for (const Arguments& more : {performer_arguments(), rig_arguments(), flaw_arguments()}) {
      list.insert(list.end(), more.begin(), more.end());
    }
    return list;
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (!job_.studio.with_depth && !job_.studio.with_masks) {
      throw UsageError("--no-depth and --no-masks leave nothing of the performer's shape.");
    }
    job_.roles = roles();
    const SimulateReport report = simulate_take(job_, executor, progress);
    return {fmt::format("{}: {} of {} from {} in {:.1f} s\n", report.output.string(),
                        count_of(report.frames.size(), "frame"),
                        count_of(report.performers.size(), "performer"),
                        count_of(report.cameras.size(), report.studio.sensor.name + " camera"),
                        report.total_ms / 1000),
            to_json(report)};
  }

 private:
  Arguments performer_arguments() {
    return {
        texts_argument("--character", "GLB",
                       "A skinned glTF, or builtin (default). Repeat for more performers",
                       characters_),
        texts_argument("--motion", "BVH", "For each character in turn, or one for all", motions_),
        texts_argument("--animation", "NAME",
                       "A character's own, by name or number (default: its first)", animations_),
        texts_argument("--meshes", "PATH", "A mesh or a sequence as a performer", meshes_),
        {"--prop", "WHAT", "boxes or board, to calibrate from, in place of performers",
         [this](const std::string& text) {
           constexpr std::array<std::string_view, 2> kProps = {"boxes", "board"};
           shared_.prop = static_cast<Prop>(choice_of(text, kProps));
         }},
        flag_argument("--still", "Hold the first pose", shared_.is_still),
        {"--height", "M", "Scale each performer to this height in its first pose",
         [this](const std::string& text) {
           shared_.height_m = static_cast<float>(number_within(text, 0.01, 10));
         }}};
  }

  Arguments rig_arguments() {
    StudioOptions& studio = job_.studio;
    return {{"--sensor", "NAME", "kinect2 (default), azure, realsense, kinect1 or ideal",
             [&studio](const std::string& text) {
               std::vector<std::string_view> names;
               for (const Sensor& sensor : known_sensors()) names.emplace_back(sensor.name);
               studio.sensor = known_sensors()[choice_of(text, names)];
             }},
            integer_argument("--cameras", "How many, on a ring (default 4)", 1, 1000,
                             studio.camera_count),
            {"--radius", "M", "Of the ring (default 2.5, or more for a narrow lens)",
             [&studio](const std::string& text) {
               studio.ring_radius_m = number_within(text, 0.1, 50);
             }},
            number_argument("--camera-height", "M", "Above the floor (default 1.2)", 0.1, 50,
                            studio.camera_height_m),
            number_argument("--fps", "RATE", "Frames a second (default 30)", 1, 1000,
                            studio.frames_per_second),
            flag_argument("--no-color", "Write no colour images", studio.with_color, false),
            flag_argument("--no-masks", "Write no masks", studio.with_masks, false),
            flag_argument("--no-depth", "Write no depth images", studio.with_depth, false),
            flag_argument("--audio", "Write each camera's sound", job_.with_audio),
            flag_argument("--keypoints", "Write OpenPose BODY_25 keypoints", job_.with_keypoints)};
  }

  Arguments flaw_arguments() {
    RigFlaws& flaws = job_.studio.flaws;
    DetectorFlaws& detector = job_.detector;
    return {number_argument("--exposure", "SHARE", "0.25 spreads the gains from 0.75 to 1.25", 0,
                            0.9, flaws.exposure_spread),
            number_argument("--clock-offset", "MS", "Clocks and shutters are off by up to this", 0,
                            60000, flaws.clock_offset_ms),
            number_argument("--clock-drift", "PPM", "Clocks run fast or slow by up to this", 0,
                            100000, flaws.clock_drift_ppm),
            number_argument("--drop", "SHARE", "The chance that a camera misses a frame", 0, 0.9,
                            flaws.drop_share),
            number_argument("--rotation-error", "DEG", "rig.json has each camera turned by this", 0,
                            180, flaws.rotation_error_deg),
            number_argument("--position-error", "MM", "rig.json has each camera moved by this", 0,
                            10000, flaws.position_error_mm),
            number_argument("--keypoint-noise", "MM", "At the performer (default 12)", 0, 1000,
                            detector.noise_mm),
            number_argument("--keypoint-misses", "SHARE", "Of keypoints (default 0.05)", 0, 1,
                            detector.miss_share),
            number_argument("--keypoint-swaps", "SHARE",
                            "Of people with left and right exchanged (default 0.02)", 0, 1,
                            detector.swap_share)};
  }

  /// Motions go to the first characters, and animations to the next. A single one is shared.
  [[nodiscard]] std::vector<Role> roles() const {
    const std::size_t clips = motions_.size() + animations_.size();
    if (shared_.prop &&
        (clips + characters_.size() + meshes_.size() > 0 || shared_.height_m || shared_.is_still)) {
      throw UsageError("--prop is filmed alone, as it is. Leave out the options for performers.");
    }
    if (characters_.size() > 1 && clips > 1 && characters_.size() != clips) {
      throw UsageError("There are {} characters, but {} motions and animations. Give one each.",
                       characters_.size(), clips);
    }
    std::vector<Role> list(std::max({characters_.size(), clips, std::size_t{meshes_.empty()}}),
                           shared_);
    for (std::size_t r = 0; r < list.size(); ++r) {
      if (!characters_.empty() && characters_[r % characters_.size()] != "builtin") {
        list[r].character = characters_[r % characters_.size()];
      }
      if (clips == 0) continue;
      if (const std::size_t clip = r % clips; clip < motions_.size()) {
        list[r].motion = motions_[clip];
      } else {
        list[r].animation = animations_[clip - motions_.size()];
      }
    }
    for (const std::string& path : meshes_) list.emplace_back(shared_).meshes = path;
    return list;
  }

  SimulateJob job_;
  std::vector<std::string> characters_;
  std::vector<std::string> motions_;
  std::vector<std::string> animations_;
  std::vector<std::string> meshes_;
  /// What all roles have in common.
  Role shared_;
};

}  // namespace

std::unique_ptr<Command> make_simulate_command() { return std::make_unique<SimulateCommand>(); }

}  // namespace telemesh
