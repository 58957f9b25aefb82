#include "telemesh/pipelines/simulate_take.h"

#include <algorithm>
#include <cmath>

#include "telemesh/core/input_error.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/io/openpose_writer.h"
#include "telemesh/io/ply_writer.h"
#include "telemesh/io/skeleton_table.h"
#include "telemesh/io/take_writer.h"
#include "telemesh/io/wav_writer.h"
#include "telemesh/pipelines/simulation_documents.h"
#include "telemesh/studio/noise_streams.h"
#include "telemesh/studio/scene.h"
#include "telemesh/studio/virtual_microphone.h"

namespace telemesh {
namespace {

/// As many as six digits can number.
constexpr int kMostSimulatedFrames = 1'000'000;

/// Enough for the longest performance, and for every chosen range that has an end.
int frames_to_offer(const SimulateJob& job, const Performers& performers) {
  double duration_s = 0;
  for (const auto& one : performers) duration_s = std::max(duration_s, one->duration_s());
  const double whole =
      std::ceil((duration_s > 0 ? duration_s : 1) * job.studio.frames_per_second - 1e-3);
  const int count = static_cast<int>(std::clamp<double>(whole, 1, kMostSimulatedFrames));
  int end = kMostSimulatedFrames;
  while (end > count && job.frames.contains(end)) --end;
  while (end > count && !job.frames.contains(end - 1)) --end;
  return end;
}

StagedActs stage_roles(const SimulateJob& job, Progress& progress) {
  std::vector<Act> acts;
  for (const Role& role : job.roles) {
    progress.advance("casting", acts.size(), job.roles.size());
    acts.push_back(cast_role(role, progress));
  }
  return stage_acts(acts);
}

std::vector<SimulatedPerformer> list_performers(const SimulateJob& job, const StagedActs& staged,
                                                Progress& progress) {
  std::vector<SimulatedPerformer> list;
  for (std::size_t p = 0; p < job.roles.size(); ++p) {
    const Performer& performer = *staged.performers[p];
    const SimulatedPerformer& entry =
        list.emplace_back(SimulatedPerformer{job.roles[p].name(), performer.duration_s(),
                                             staged.scales[p], performer.body_at(0).has_value()});
    if (entry.scale != 1 && !job.roles[p].height_m) {
      progress.note(
          fmt::format("{} is scaled by {:g}, to a size that fits the stage. --height sets another.",
                      entry.name, entry.scale));
    }
    if (job.with_keypoints && !entry.is_human) {
      progress.warn(entry.name + " is no rigged human, so it gets no keypoints.");
    }
  }
  return list;
}

void warn_if_near_cameras(const Eigen::AlignedBox3f& bounds, const VirtualStudio& studio,
                          Progress& progress) {
  constexpr float kNearM = 0.5F;
  for (const Camera& camera : studio.true_cameras()) {
    if (bounds.isEmpty() || bounds.exteriorDistance(camera.depth_viewpoint().center()) > kNearM) {
      continue;
    }
    progress.warn(fmt::format(
        "the performance covers {:.1f} x {:.1f} m, and may come too near {} to be seen. A larger "
        "--radius keeps it in view.",
        bounds.sizes().x(), bounds.sizes().z(), camera.name));
    return;
  }
}

std::vector<SimulatedCamera> list_cameras(const VirtualStudio& studio,
                                          std::span<const int> frames) {
  std::vector<SimulatedCamera> list;
  for (std::size_t c = 0; c < studio.cameras().size(); ++c) {
    SimulatedCamera camera = {studio.cameras()[c].name, studio.camera_flaws()[c], {}};
    std::ranges::copy_if(frames, std::back_inserter(camera.dropped_frames),
                         [&](int number) { return studio.is_dropped(c, number); });
    if (camera.dropped_frames.size() == frames.size()) {
      throw InputError("{} would drop every frame. Film more frames, or lower --drop.",
                       camera.name);
    }
    list.push_back(std::move(camera));
  }
  return list;
}

/// Writes each part of a simulated take.
class TakeFilming {
 public:
  TakeFilming(const SimulateJob& job, const VirtualStudio& studio, const Performers& performers)
      : job_(&job),
        studio_(&studio),
        performers_(&performers),
        writer_(job.output, rig_of(studio.cameras()), job.overwrite) {}

  void write_backgrounds() {
    const std::vector<DepthImage> backgrounds = studio_->backgrounds();
    for (std::size_t c = 0; c < backgrounds.size(); ++c) {
      if (!backgrounds[c].empty()) writer_.write_background(c, backgrounds[c]);
    }
  }

  void write_frame(int number, Executor& executor) {
    studio_->read(number, group_);
    const std::size_t cameras = group_.views.size();
    executor.for_each(cameras + 1, [&](std::size_t c) {
      if (c == cameras) {
        write_truth_of_frame(number);
      } else if (!studio_->is_dropped(c, number)) {
        writer_.write_frame(c, number, group_.views[c]);
        if (job_->with_keypoints) write_keypoints(c, number);
      }
    });
  }

  void write_audio(std::size_t camera, std::span<const int> frames) {
    const int first = *std::ranges::find_if_not(
        frames, [&](int number) { return studio_->is_dropped(camera, number); });
    const double period_s = 1 / job_->studio.frames_per_second;
    const Camera& truth = studio_->true_cameras()[camera];
    const std::vector<std::int16_t> samples = record_sound(
        {camera, truth.depth_viewpoint().center(), studio_->camera_flaws()[camera].clock},
        first * period_s, (frames.back() + 1 - first) * period_s, job_->studio.seed);
    writer_.write_extra(truth.name + "/audio.wav",
                        encode_wav(samples, kMicrophoneSamplesPerSecond));
  }

  void commit(const SimulateReport& report) {
    writer_.write_extra("truth/rig.json", format_rig(rig_of(studio_->true_cameras())));
    writer_.write_extra("truth/skeleton.csv", format_skeleton_table(skeletons_));
    writer_.write_extra("truth/simulation.json", format_simulation_truth(report));
    writer_.commit();
  }

 private:
  static Rig rig_of(std::span<const Camera> cameras) {
    return {{cameras.begin(), cameras.end()}, {}};
  }

  void write_truth_of_frame(int number) {
    const double time_s = studio_->instant_s(0, number);
    gather_meshes(*performers_, time_s, mesh_);
    writer_.write_extra(fmt::format("truth/mesh/{:06}.ply", number), encode_ply(mesh_));
    for (std::size_t p = 0; p < performers_->size(); ++p) {
      const std::optional<BodyPoints> body = (*performers_)[p]->body_at(time_s);
      for (std::size_t j = 0; body && j < kTableJointNames.size(); ++j) {
        skeletons_.push_back({number, std::string(kTableJointNames[j]), body->positions[j],
                              static_cast<int>(p), group_.timestamp_us});
      }
    }
  }

  void write_keypoints(std::size_t camera, int number) {
    std::vector<BodyPoints> people;
    for (const auto& performer : *performers_) {
      if (auto body = performer->body_at(studio_->instant_s(camera, number)))
        people.push_back(*body);
    }
    const Camera& truth = studio_->true_cameras()[camera];
    writer_.write_extra(
        fmt::format("keypoints/{0}/{0}_{1:012}_keypoints.json", truth.name, number),
        format_openpose(detect_keypoints(
            people, truth.color_viewpoint(), job_->detector,
            noise_for(job_->studio.seed, NoiseStream::kKeypoints, camera, number))));
  }

  const SimulateJob* job_;
  const VirtualStudio* studio_;
  const Performers* performers_;
  TakeWriter writer_;
  FrameGroup group_;
  Mesh mesh_;
  std::vector<SkeletonRow> skeletons_;
};

}  // namespace

SimulateReport simulate_take(const SimulateJob& job, Executor& executor, Progress& progress) {
  if (!job.studio.with_depth && !job.studio.with_masks) {
    throw InputError("A take needs depth or masks. Keep one of them.");
  }
  job.studio.validate();
  const Stopwatch stopwatch;
  const StagedActs staged = stage_roles(job, progress);
  SimulateReport report = {job.output, job.studio, {}, list_performers(job, staged, progress), {}};
  report.studio.frame_count = frames_to_offer(job, staged.performers);
  const VirtualStudio studio(report.studio, staged.performers, executor);
  report.frames = job.frames.select(studio.frame_numbers(), "the performance");
  report.cameras = list_cameras(studio, report.frames);
  warn_if_near_cameras(staged.bounds, studio, progress);

  TakeFilming filming(job, studio, staged.performers);
  filming.write_backgrounds();
  for (std::size_t i = 0; i < report.frames.size(); ++i) {
    progress.advance("filming", i, report.frames.size());
    filming.write_frame(report.frames[i], executor);
  }
  progress.advance("filming", report.frames.size(), report.frames.size());
  if (job.with_audio) {
    executor.for_each(report.cameras.size(),
                      [&](std::size_t c) { filming.write_audio(c, report.frames); });
  }
  filming.commit(report);
  report.total_ms = stopwatch.elapsed_ms();
  return report;
}

}  // namespace telemesh
