#pragma once

#include "telemesh/capture/frame_source.h"
#include "telemesh/capture/grouping.h"
#include "telemesh/capture/synchronization.h"

namespace telemesh {

/// How one camera's frames fared in grouping.
struct CameraTiming {
  std::size_t recorded = 0;
  /// Missing from the recording, by its gaps.
  std::size_t dropped = 0;
  /// Those that are in a group of the take.
  std::size_t used = 0;
  /// How much later its frames are than the first camera's, in the same group: the median, and the
  /// largest either way.
  std::int64_t skew_us = 0;
  std::int64_t largest_skew_us = 0;
};

/// Recordings as one take: their frames grouped by time, and numbered from 0.
class FootageSource final : public FrameSource {
 public:
  enum class Extent : bool {
    /// While all cameras ran, the groups that have at least half of them. Nodes start and stop on
    /// one signal, so one that is absent has failed: of their take, the groups that have at least
    /// half of the cameras that ran at the time.
    kShared,
    /// Every frame.
    kWhole,
  };

  /// Throws InputError if the recordings do not overlap in time.
  FootageSource(std::string name, std::vector<Footage> footage, std::vector<CameraSync> clocks,
                Extent extent = Extent::kShared);

  [[nodiscard]] std::string name() const override { return name_; }
  /// Their `clock_offset_us` is the one that was found.
  [[nodiscard]] std::span<const Camera> cameras() const override { return cameras_; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return numbers_; }
  [[nodiscard]] std::vector<DepthImage> backgrounds() const override;
  /// That of the group's first camera.
  [[nodiscard]] std::int64_t timestamp_us(int number) const override;
  [[nodiscard]] std::optional<SourceSound> sound() const override;
  void read(int number, FrameGroup& group) const override;

  [[nodiscard]] const Footage& footage(std::size_t camera) const { return footage_[camera]; }
  [[nodiscard]] const CameraSync& clock(std::size_t camera) const { return clocks_[camera]; }
  [[nodiscard]] const FrameChoice& choice(int number) const { return groups_.at(number); }
  /// Of a camera's depth image, on the take's clock.
  [[nodiscard]] std::int64_t time_us(std::size_t camera, std::size_t index) const {
    return times_us_[camera][index];
  }
  [[nodiscard]] CameraTiming timing(std::size_t camera) const;
  /// From a group's earliest frame to its latest.
  [[nodiscard]] std::int64_t spread_us(int number) const;

 private:
  [[nodiscard]] std::pair<std::int64_t, std::int64_t> span_us(const FrameChoice& group) const;
  void keep_shared_groups();
  void drop_stray_groups();

  std::string name_;
  std::vector<Footage> footage_;
  std::vector<CameraSync> clocks_;
  std::vector<Camera> cameras_;
  std::vector<std::vector<std::int64_t>> times_us_;
  std::vector<FrameChoice> groups_;
  std::vector<int> numbers_;
};

}  // namespace telemesh
