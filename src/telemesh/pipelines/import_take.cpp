#include "telemesh/pipelines/import_take.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/take_writer.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/import_sound.h"

namespace telemesh {
namespace {

constexpr std::size_t kFramesImportedAtOnce = 8;

/// Refuses an input that lies in the output, or is a folder with a link that leads there.
void check_survives_import(const std::filesystem::path& input,
                           const std::filesystem::path& output) {
  const auto place = [](const std::filesystem::path& path) {
    return (real_path(path) / "").string();
  };
  const auto check = [&](const std::filesystem::path& path) {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored) || !place(path).starts_with(place(output))) return;
    throw InputError("Replacing {} would remove the source {}.\nChoose another name for the take.",
                     output.string(), path.string());
  };
  if (!std::filesystem::exists(output)) return;
  check(input);
  std::error_code ignored;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(
           input, std::filesystem::directory_options::skip_permission_denied, ignored)) {
    if (entry.is_symlink()) check(entry.path());
  }
}

/// Refuses an output that is taken, before the slow work.
void check_import_output(const ImportJob& job) {
  const TakeWriter trial(job.output, {}, job.overwrite);
  for (const std::filesystem::path& source : job.sources) check_survives_import(source, job.output);
  check_survives_import(job.sound, job.output);
}

/// What became of one camera's frame.
struct CopiedFrame {
  FrameTime time;
  bool has_depth = false;
  bool has_color = false;
  std::string problem = {};
};

class TakeImport {
 public:
  TakeImport(const ImportJob& job, const FootageSource& source, Progress& progress)
      : source_(&source),
        progress_(&progress),
        numbers_(job.frames.select(source.frame_numbers(), source.name())),
        writer_(job.output, {{source.cameras().begin(), source.cameras().end()}, ""},
                job.overwrite),
        copied_(source.cameras().size(), std::vector<CopiedFrame>(numbers_.size())) {
    report_.output = job.output;
  }

  ImportReport run(const std::optional<PlacedSound>& separate_sound, Executor& executor) {
    const std::size_t cameras = copied_.size();
    for (std::size_t done = 0; done < numbers_.size(); done += kFramesImportedAtOnce) {
      const std::size_t count = std::min(kFramesImportedAtOnce, numbers_.size() - done);
      executor.for_each(count * cameras, [&](std::size_t task) {
        const std::size_t i = done + task / cameras;
        copied_[task % cameras][i] = copy_frame(task % cameras, numbers_[i]);
      });
      progress_->advance("importing", done + count, numbers_.size());
    }
    for (std::size_t k = 0; k < cameras; ++k) {
      finish_camera(k);
      write_sound(k, k == 0 && separate_sound ? separate_sound : camera_sound(*source_, k));
    }
    writer_.commit();

    std::vector<std::int64_t> spreads_us;
    for (const int number : numbers_) spreads_us.push_back(source_->spread_us(number));
    const std::int64_t begin_us = source_->timestamp_us(numbers_.front());
    report_.frames = numbers_.size();
    report_.duration_us = end_of_frame_us(*source_, numbers_.back()) - begin_us;
    report_.median_spread_us = median(spreads_us);
    report_.largest_spread_us = std::ranges::max(spreads_us);
    if (separate_sound) report_.sound_start_us = separate_sound->take_from_file(0) - begin_us;
    return report_;
  }

 private:
  CopiedFrame copy_frame(std::size_t k, int number) {
    const std::optional<std::size_t> index = source_->choice(number)[k];
    if (!index) return {};
    const Footage& footage = source_->footage(k);
    const Camera& camera = source_->cameras()[k];
    CopiedFrame copied{{number, source_->time_us(k, *index) - camera.clock_offset_us}};
    CameraFrame frame;
    FootageColor color;
    try {
      frame = {copied.time.timestamp_us,
               footage.checked_depth(*index),
               {},
               footage.checked_mask(*index)};
      copied.has_depth = true;
      if (const auto color_index = footage.color_of(*index)) {
        color = footage.checked_color(*color_index);
        copied.has_color = true;
      }
    } catch (const InputError& error) {
      copied.problem = error.what();
    }
    if (color.jpeg.empty()) {
      frame.color = std::move(color.image);
    } else {
      writer_.write_extra(fmt::format("{}/color/{:06}.jpg", camera.name, number), color.jpeg);
    }
    writer_.write_frame(k, number, frame);
    return copied;
  }

  void finish_camera(std::size_t k) {
    const Footage& footage = source_->footage(k);
    ImportedCamera camera{source_->cameras()[k], footage.path, footage.kind, source_->clock(k),
                          source_->timing(k)};
    std::vector<FrameTime> colorless;
    std::string first_problem;
    for (const CopiedFrame& frame : copied_[k]) {
      if (!frame.problem.empty() && camera.damaged++ == 0) first_problem = frame.problem;
      if (!frame.has_depth) continue;
      if (!frame.has_color) colorless.push_back(frame.time);
      if (camera.written++ > 0) continue;
      const std::size_t index = *source_->choice(frame.time.frame)[k];
      camera.median_depth_m = median_depth_m(footage.checked_depth(index), camera.camera);
    }
    const std::string& name = camera.camera.name;
    if (camera.written == 0) {
      throw InputError("{} has no usable frame among those asked for.\n{}", footage.path.string(),
                       first_problem.empty() ? "Give more --frames." : first_problem);
    }
    if (camera.damaged > 0) {
      progress_->warn(fmt::format("{}: {} left out as unreadable. The first: {}", name,
                                  count_of(camera.damaged, "image"), first_problem));
    }
    camera.without_color = colorless.size();
    if (!colorless.empty() && colorless.size() < camera.written) {
      writer_.write_extra(name + "/no_color.csv", format_timestamps(colorless));
    }
    if (!footage.background.empty()) writer_.write_background(k, footage.background);
    report_.cameras.push_back(std::move(camera));
  }

  /// It starts at the camera's first frame in the take.
  void write_sound(std::size_t k, const std::optional<PlacedSound>& sound) {
    if (!sound) return;
    const Camera& camera = source_->cameras()[k];
    const CopiedFrame& first = *std::ranges::find_if(copied_[k], &CopiedFrame::has_depth);
    const std::int64_t begin_us = first.time.timestamp_us + camera.clock_offset_us;
    std::string wav;
    try {
      wav = cut_sound(*sound, begin_us,
                      std::max(begin_us, end_of_frame_us(*source_, numbers_.back())));
    } catch (const InputError& error) {
      progress_->warn(fmt::format("the sound of {} is left out: {}", camera.name, error.what()));
      return;
    }
    writer_.write_extra(camera.name + "/audio.wav", wav);
  }

  const FootageSource* source_;
  Progress* progress_;
  std::vector<int> numbers_;
  TakeWriter writer_;
  /// For each camera and frame.
  std::vector<std::vector<CopiedFrame>> copied_;
  ImportReport report_;
};

void warn_of_unused_frames(const FootageSource& source, Progress& progress) {
  std::vector<std::string> losses;
  for (std::size_t k = 0; k < source.cameras().size(); ++k) {
    const CameraTiming timing = source.timing(k);
    const std::size_t unused = timing.recorded - timing.used;
    if (unused <= std::max<std::size_t>(timing.recorded / 5, 3)) continue;
    losses.push_back(fmt::format("{} of {}", unused, source.cameras()[k].name));
  }
  if (losses.empty()) return;
  progress.warn(
      fmt::format("frames from when not all cameras ran are left out: {}. --whole keeps them.",
                  fmt::join(losses, ", ")));
}

}  // namespace

ImportReport import_take(const ImportJob& job, Executor& executor, Progress& progress) {
  check_import_output(job);
  std::vector<Footage> footage = gather_footage(job.sources, job.footage, progress);
  for (const Footage& one : footage) check_survives_import(one.path, job.output);
  std::vector<CameraSync> clocks = synchronize(footage, job.sync, executor, progress);
  const FootageSource source(job.sources[0].string(), std::move(footage), std::move(clocks),
                             job.extent);
  warn_of_unused_frames(source, progress);
  std::optional<PlacedSound> sound;
  if (!job.sound.empty()) sound = place_sound(job.sound, source, job.clap_frame);
  return TakeImport(job, source, progress).run(sound, executor);
}

}  // namespace telemesh
