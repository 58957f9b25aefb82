#pragma once

#include "telemesh/capture/frame_source.h"
#include "telemesh/capture/live_grouper.h"
#include "telemesh/core/executor.h"

namespace telemesh {

/// Decodes the frames that `packed` has of `cameras`. A camera whose frame is damaged gets no
/// images; the last such error's message is returned, and else nothing.
std::string unpack_group(const PackedGroup& packed, std::span<const Camera> cameras,
                         FrameGroup& group, Executor& executor,
                         ColorUnpacking color = ColorUnpacking::kWhole);

/// Groups from live cameras, kept packed in memory, as a take.
class HeldFrames final : public FrameSource {
 public:
  /// There is one background for each camera.
  HeldFrames(std::string name, std::vector<Camera> cameras, std::vector<DepthImage> backgrounds,
             std::vector<PackedGroup> groups);

  [[nodiscard]] std::string name() const override { return name_; }
  [[nodiscard]] std::span<const Camera> cameras() const override { return cameras_; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return numbers_; }
  [[nodiscard]] std::vector<DepthImage> backgrounds() const override { return backgrounds_; }
  [[nodiscard]] std::int64_t timestamp_us(int number) const override {
    return groups_.at(number).timestamp_us;
  }
  void read(int number, FrameGroup& group) const override;

 private:
  std::string name_;
  std::vector<Camera> cameras_;
  std::vector<DepthImage> backgrounds_;
  std::vector<PackedGroup> groups_;
  std::vector<int> numbers_;
};

}  // namespace telemesh
