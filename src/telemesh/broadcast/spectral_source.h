#pragma once

#include <optional>

#include "telemesh/broadcast/spectral_rest.h"
#include "telemesh/playback/spectral_object.h"

namespace telemesh {

/// The sender's end of a deforming object: its assets, and the frame for any shape of it. It
/// decodes its own assets and works from those, so it holds just what a receiver holds.
class SpectralSource {
 public:
  /// Solves the harmonics if `rest` has too few. Throws InputError.
  SpectralSource(SpectralRest& rest, const SpectralOptions& options);

  /// The head, and then the others in the order in which a viewer wants them.
  [[nodiscard]] std::span<const Asset> assets() const { return assets_; }
  [[nodiscard]] SpectralObject& object() { return *object_; }

  /// The forward transform. `positions` are in the rest shape's own order, and finite. Throws
  /// InputError for a shape that is out of all proportion.
  SpectralFrame frame_of(std::span<const Eigen::Vector3f> positions);

  /// From `a` at 0 to `b` at 1, without the cost of a transform.
  [[nodiscard]] SpectralFrame frame_between(const SpectralFrame& a, const SpectralFrame& b,
                                            float share) const;

 private:
  [[nodiscard]] SpectralFrame quantized(const SpectralPose& pose) const;
  [[nodiscard]] SpectralPose placement_of(std::span<const Eigen::Vector3f> positions);
  void correct(const Eigen::Matrix3Xf& unplaced, SpectralFrame& frame);

  std::string where_;
  std::optional<double> max_error_;
  std::vector<Asset> assets_;
  std::unique_ptr<SpectralObject> object_;
  std::optional<SpectralFit> fit_;
  Eigen::Quaternionf last_rotation_ = Eigen::Quaternionf::Identity();
};

}  // namespace telemesh
