#include "telemesh/pipelines/convert_models.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "telemesh/broadcast/model_recorder.h"
#include "telemesh/io/files.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/model_writer.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/pipelines/model_frames.h"
#include "telemesh/pipelines/stream_models.h"

namespace telemesh {

namespace {

/// How many frames stand for a sequence, where something must be known of it beforehand.
constexpr std::size_t kSampledFrames = 6;

/// One conversion, from its frames to its report.
class ModelConverter {
 public:
  ModelConverter(const std::vector<std::filesystem::path>& inputs, std::filesystem::path output,
                 const ConvertJob& job, Executor& executor, Progress& progress)
      : first_input_(inputs.at(0)),
        is_each_frame_named_(inputs.size() > 1),
        output_(std::move(output)),
        job_(&job),
        progress_(&progress),
        frames_(inputs, job, guard_, executor, progress) {
    for (const std::filesystem::path& input : job.inputs) guard_.add(input);
    report_.output = job.output;
    warn_of_recording();
  }

  ConvertReport write_files() && {
    const ModelWriteOptions options = {
        job_->models.compression, coding(), frames_.frames_per_second(),
        [this](const std::filesystem::path& path) { protect(path); }};
    ModelWriter writer(output_, frames_.numbers().size(), options);
    if (writer.holds_sound()) {
      with_sound([&](const std::filesystem::path& wav) { writer.add_sound(read_file(wav)); });
    } else {
      warn_of_lost_sound();
    }
    for_each_model([&](Model model, int number) {
      add_losses(writer.add_frame(std::move(model), number, frames_.timestamp_us(number)));
      foresee_glb_size(writer.glb_size(), options);
    });
    writer.commit();
    if (!report_.left_out.empty()) {
      progress_->warn(fmt::format("{} cannot hold {}.", job_->output.string(),
                                  fmt::join(report_.left_out, ", nor ")));
    }
    return std::move(report_);
  }

  ConvertReport write_recording() && {
    protect(job_->output);
    ModelCoding shared = coding();
    if (frames_.numbers().size() > 1) shared.bounds = sampled_bounds();
    ModelRecorder recorder(output_, shared, performer_name());
    with_sound([&](const std::filesystem::path& wav) {
      recorder.add_sound(wav, frames_.timestamp_us(frames_.numbers().front()));
    });
    bool has_animations = false;
    for_each_model([&](Model model, int number) {
      has_animations = has_animations || (model.rig && !model.rig->clips.empty());
      recorder.add_frame(std::move(model), number, frames_.timestamp_us(number));
    });
    if (has_animations && extension_of(job_->output) == ".html") {
      progress_->warn(
          "the page shows the rest pose. For one that plays an animation, use \"telemesh "
          "spectral\".");
    }
    protect(job_->output);
    recorder.commit();
    return std::move(report_);
  }

  ConvertReport write_recording_for_each(const NamePattern& pattern) && {
    const std::string name = performer_name();
    warn_of_lost_sound();
    for_each_model([&](Model model, int number) {
      protect(pattern.with(number));
      ModelRecorder recorder(pattern.with(number), coding(), name);
      recorder.add_frame(std::move(model), number, frames_.timestamp_us(number));
      recorder.commit();
    });
    return std::move(report_);
  }

 private:
  /// Trimming or recolouring a file under its own name is what the user asked for.
  [[nodiscard]] bool is_in_place() const {
    const ModelConversion& models = job_->models;
    return job_->inputs.size() == 1 && mesh_format_of(job_->output) &&
           job_->inputs[0].lexically_normal() == job_->output.lexically_normal() &&
           !models.max_triangles && models.compression == GltfCompression::kNone;
  }

  void protect(const std::filesystem::path& path) {
    if (!job_->models.may_replace_input && !is_in_place()) guard_.check(path);
  }

  void warn_of_recording() {
    if (!is_recording(first_input_)) return;
    const Recording recording(first_input_);
    if (std::ranges::any_of(recording.performers(), [](const RecordedPerformer& performer) {
          return !performer.skeletons.empty() && !performer.is_avatar();
        })) {
      progress_->warn(
          "the tracked skeletons are left out. Convert to .bvh, .csv or .trc for them.");
    }
    if (recording.performers().size() == 1 ||
        std::ranges::none_of(recording.performers(), &RecordedPerformer::is_model))
      return;
    progress_->warn(
        "the performers become one unlit mesh. Its models keep their shape and base colours, as "
        "JPEG, but no transparency, other maps, skins, clips or point clouds.");
  }

  void warn_of_lost_sound() {
    if (!has_sound()) return;
    progress_->warn(
        fmt::format("{} cannot hold the sound. A .wav can, and one .tmv, .usd or .usdz.",
                    job_->output.string()));
  }

  [[nodiscard]] ModelCoding coding() const {
    ModelCoding chosen = job_->models.coding;
    chosen.bits.position = job_->stream.coding.bits.value_or(chosen.bits.position);
    return chosen;
  }

  [[nodiscard]] std::string performer_name() const {
    if (is_recording(first_input_)) return Recording(first_input_).performers()[0].card.name;
    return name_of_models(job_->inputs.size() > 1 ? first_input_.parent_path() / "."
                                                  : first_input_);
  }

  [[nodiscard]] bool has_sound() const {
    if (!is_recording(first_input_)) return false;
    const Recording recording(first_input_);
    return !recording.voices().empty() ||
           std::ranges::any_of(recording.performers(),
                               [](const RecordedPerformer& p) { return !p.sound.empty(); });
  }

  /// Calls `use` with a WAV file of the chosen frames, if there is sound.
  void with_sound(FunctionRef<void(const std::filesystem::path&)> use) {
    if (!has_sound()) return;
    if (job_->models.frames_per_second) {
      progress_->warn("the sound is left out, since --fps changes the frames' times.");
      return;
    }
    const Recording recording(first_input_);
    sound_.emplace(output_, ".wav");
    write_timeline_sound(RecordingTimeline(std::array{&recording}), job_->stream.frames,
                         sound_->path());
    use(sound_->path());
  }

  /// Calls `use` with the number of each of a few frames. One that cannot be read is passed over,
  /// and will be reported in its turn.
  void for_each_sample(FunctionRef<void(int)> use) {
    for (const int number : spread_sample(frames_.numbers(), kSampledFrames)) {
      try {
        use(number);
      } catch (const InputError&) {
        continue;
      }
    }
  }

  Eigen::AlignedBox3f sampled_bounds() {
    Eigen::AlignedBox3f box;
    for_each_sample([&](int number) { box.extend(frames_.bounds(number)); });
    return box;
  }

  void for_each_model(FunctionRef<void(Model, int)> write) {
    const std::span<const int> numbers = frames_.numbers();
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      progress_->advance("converting", i, numbers.size());
      Model model;
      try {
        model = frames_.read(numbers[i]);
      } catch (const InputError& error) {
        if (is_each_frame_named_ || (report_.frames == 0 && i + 1 == numbers.size())) throw;
        progress_->warn(fmt::format("frame {} is skipped: {}", numbers[i], error.what()));
        continue;
      }
      ++report_.frames;
      report_.vertices += model.positions.size();
      report_.triangles += model.triangles.size();
      write(std::move(model), numbers[i]);
    }
  }

  void add_losses(const std::vector<std::string>& losses) {
    for (const std::string& loss : losses) {
      if (std::ranges::count(report_.left_out, loss) == 0) report_.left_out.push_back(loss);
    }
  }

  /// As soon as the frames so far suggest that a GLB may grow too large, measures a few from all
  /// over the clip, and refuses it if they say so.
  void foresee_glb_size(std::uint64_t size, const ModelWriteOptions& options) {
    const std::size_t count = frames_.numbers().size();
    if (has_foreseen_ || count <= kSampledFrames ||
        size / report_.frames * count < kLargestGlbBytes / 4)
      return;
    has_foreseen_ = true;
    const ScratchFile scratch(output_, ".glb");
    ModelWriter trial(scratch.path(), count, options);
    std::vector<std::uint64_t> sizes;
    for_each_sample([&](int number) {
      trial.add_frame(frames_.read(number), number, frames_.timestamp_us(number));
      sizes.push_back(trial.glb_size());
    });
    if (sizes.size() < 2) return;
    // The first frame also holds what all share.
    const std::uint64_t each = (sizes.back() - sizes.front()) / (sizes.size() - 1);
    const std::uint64_t total = size + each * (count - report_.frames);
    if (total > kLargestGlbBytes) throw glb_too_large(job_->output, total);
  }

  std::filesystem::path first_input_;
  bool is_each_frame_named_;
  std::filesystem::path output_;
  const ConvertJob* job_;
  Progress* progress_;
  InputGuard guard_;
  ModelFrames frames_;
  std::optional<ScratchFile> sound_;
  ConvertReport report_;
  bool has_foreseen_ = false;
};

}  // namespace

ConvertReport convert_models(const std::vector<std::filesystem::path>& inputs,
                             const std::filesystem::path& output, const ConvertJob& job,
                             Executor& executor, Progress& progress) {
  ModelConverter converter(inputs, output, job, executor, progress);
  if (model_format_of(output)) return std::move(converter).write_files();
  if (const std::optional<NamePattern> pattern = NamePattern::parse(output))
    return std::move(converter).write_recording_for_each(*pattern);
  return std::move(converter).write_recording();
}

}  // namespace telemesh
