#include "telemesh/pipelines/calibrate_take.h"

#include "telemesh/calibration/from_board.h"
#include "telemesh/calibration/from_boxes.h"
#include "telemesh/calibration/person_guess.h"
#include "telemesh/capture/open_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/mesh_reader.h"
#include "telemesh/io/output_batch.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/calibration_report.h"

namespace telemesh {
namespace {

/// The frames and poses of a source that a job may use.
class CalibrationFootage final : public FrameSource {
 public:
  CalibrationFootage(const FrameSource& source, const CalibrateJob& job)
      : source_(&source),
        cameras_(source.cameras().begin(), source.cameras().end()),
        numbers_(job.frames.select(source.frame_numbers(), source.name())) {
    for (Camera& camera : cameras_) {
      if (job.starts_afresh) camera.world_from_depth.reset();
    }
  }

  [[nodiscard]] std::string name() const override { return source_->name(); }
  [[nodiscard]] std::span<const Camera> cameras() const override { return cameras_; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return numbers_; }
  [[nodiscard]] std::vector<DepthImage> backgrounds() const override {
    return source_->backgrounds();
  }
  [[nodiscard]] std::int64_t timestamp_us(int number) const override {
    return source_->timestamp_us(number);
  }
  void read(int number, FrameGroup& group) const override { source_->read(number, group); }

 private:
  const FrameSource* source_;
  std::vector<Camera> cameras_;
  std::vector<int> numbers_;
};

FirstGuess first_guess_of(const FrameSource& source, const CalibrateJob& job, Executor& executor,
                          Progress& progress) {
  switch (job.method) {
    case CalibrationMethod::kBoxes:
      if (job.structure.empty()) return guess_from_boxes(source, executor, progress);
      return guess_from_structure(source, read_mesh(job.structure), executor, progress);
    case CalibrationMethod::kBoard:
      return guess_from_board(source, job.board, executor, progress);
    case CalibrationMethod::kPerson:
      break;
  }
  return guess_from_person(source, executor, progress);
}

/// `rig` with the cameras that were found. One that has no recording stays in it, and keeps its
/// pose only if the world is the same.
Rig rig_with(Rig rig, const CalibratedRig& result) {
  for (Camera& camera : rig.cameras) {
    if (!result.keeps_world) camera.world_from_depth.reset();
  }
  const auto name_of_camera = [](const Camera& camera) { return to_lower(camera.name); };
  for (const Camera& found : result.cameras) {
    auto entry = std::ranges::find(rig.cameras, found.name, &Camera::name);
    if (entry == rig.cameras.end())
      entry = std::ranges::find(rig.cameras, name_of_camera(found), name_of_camera);
    if (entry == rig.cameras.end()) return {result.cameras, rig.source_json};
    *entry = found;
  }
  return rig;
}

}  // namespace

void CalibrateOutputs::protect_rig() const {
  if (std::error_code ignored; !overwrite && std::filesystem::exists(rig, ignored)) {
    throw InputError("{} exists already.\nChoose another name, or replace it with --overwrite.",
                     rig.string());
  }
}

CalibratedRig calibrate(const FrameSource& source, const CalibrateJob& job, Executor& executor,
                        Progress& progress) {
  return finish_calibration(
      first_guess_of(CalibrationFootage(source, job), job, executor, progress), executor);
}

CalibrateSummary calibrate_take(const std::filesystem::path& take_path, const CalibrateJob& job,
                                const CalibrateOutputs& outputs, Executor& executor,
                                Progress& progress) {
  const Rig earlier = is_take(take_path) ? open_take(take_path).rig : Rig();
  outputs.protect_rig();
  const std::unique_ptr<FrameSource> source =
      open_frames(take_path, {}, executor, progress, TakeSource::Poses::kOptional);
  OutputBatch batch;
  OutputFile rig_file(outputs.rig);
  OutputFile picture_file(outputs.picture.empty()
                              ? std::filesystem::path(outputs.rig).replace_extension(".overlay.png")
                              : outputs.picture);
  const CalibratedRig result = calibrate(*source, job, executor, progress);
  picture_file.write(encode_png(result.overlay));
  picture_file.commit();

  const CalibrationReport report{result, source->cameras(), outputs.rig, picture_file.path()};
  if (!result.is_trusted()) {
    batch.commit();
    return {to_text(report), to_json(report), refusal_text(report)};
  }
  rig_file.write(format_rig(rig_with(earlier, result)));
  rig_file.commit();
  batch.commit();
  if (result.keeps_world) {
    progress.note("Cameras that have not moved keep their poses. --fresh finds all anew.");
  } else if (!result.has_floor) {
    progress.warn("No camera sees the floor, so the level and y = 0 are guessed from the subject.");
  }
  return {to_text(report), to_json(report), ""};
}

}  // namespace telemesh
