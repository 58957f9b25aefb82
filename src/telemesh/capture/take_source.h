#pragma once

#include <span>
#include <string>
#include <vector>

#include "telemesh/capture/frame_source.h"
#include "telemesh/io/take.h"

namespace telemesh {

/// The indices of the named cameras, in the rig's order and each once; all of them for no names.
/// Throws InputError for a name that the take does not have.
std::vector<std::size_t> find_cameras(const Take& take, std::span<const std::string> names);

/// The frames of a take on disk. Images with the same number form a group.
class TakeSource final : public FrameSource {
 public:
  enum class Poses : std::uint8_t { kRequired, kOptional };

  /// Reads the named cameras, or all. Throws InputError.
  explicit TakeSource(const Take& take, std::span<const std::string> camera_names = {},
                      Poses poses = Poses::kRequired);

  [[nodiscard]] std::string name() const override { return name_; }
  [[nodiscard]] std::span<const Camera> cameras() const override { return cameras_; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return numbers_; }
  [[nodiscard]] std::vector<DepthImage> backgrounds() const override;
  [[nodiscard]] std::int64_t timestamp_us(int number) const override;

  /// That of the first camera that has any.
  [[nodiscard]] std::optional<SourceSound> sound() const override;

  void read(int number, FrameGroup& group) const override;

 private:
  std::string name_;
  std::vector<Camera> cameras_;
  std::vector<CameraFolder> folders_;
  std::vector<int> numbers_;
};

}  // namespace telemesh
