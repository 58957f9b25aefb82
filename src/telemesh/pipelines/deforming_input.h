#pragma once

#include <filesystem>
#include <memory>
#include <set>

#include "telemesh/broadcast/spectral_rest.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/mesh_input.h"

namespace telemesh {

struct DeformingChoice {
  /// Numbered meshes, an animated glTF, a .tmv of models, or one model.
  std::filesystem::path path;
  /// By default the first frame.
  std::filesystem::path rest = {};
  /// Of a glTF, by its name or its number. By default the first.
  std::string animation = {};
  /// At which an animation is sampled, or other frames play. By default their own, or 30.
  std::optional<double> frames_per_second = {};
  FrameRanges frames = {};
  ModelReadOptions reading = {};
};

/// A rest shape, and frames that all have its connectivity. Failures are InputErrors.
class DeformingInput {
 public:
  /// Reads every frame once, so that one of another connectivity is refused before any work.
  /// `progress` must outlive this.
  DeformingInput(DeformingChoice choice, Executor& executor, Progress& progress);

  [[nodiscard]] const std::filesystem::path& path() const { return choice_.path; }
  [[nodiscard]] std::span<const int> numbers() const { return numbers_; }
  [[nodiscard]] std::int64_t timestamp_us(int number) const;

  /// It has no harmonics before rest_for().
  [[nodiscard]] const SpectralRest& rest() const { return *rest_; }

  /// With the harmonics for these options, from the cache if it has them.
  SpectralRest& rest_for(const SpectralOptions& options);

  /// In the order of the rest shape's progressive model.
  std::vector<Eigen::Vector3f> positions(int number) {
    return rest_->in_own_order(read(number).positions);
  }

 private:
  void choose_animation();
  Model read(int number, bool with_images = false);
  void check_connectivity(const Model& rest, const Model& frame, int number) const;
  void warn_once(const std::vector<std::string>& warnings);

  DeformingChoice choice_;
  Progress* progress_;
  /// One of these two.
  std::unique_ptr<MeshInput> frames_;
  std::unique_ptr<ModelFile> animated_;
  std::size_t animation_ = 0;
  std::vector<int> numbers_;
  std::optional<SpectralRest> rest_;
  std::set<std::string> warned_;
};

}  // namespace telemesh
