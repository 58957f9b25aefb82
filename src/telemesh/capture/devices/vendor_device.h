#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "telemesh/capture/device.h"
#include "telemesh/capture/devices/device_request.h"
#include "telemesh/media/raw_pixels.h"

namespace telemesh {

/// What the drivers of vendors' libraries share.
class VendorDevice : public Device {
 public:
  [[nodiscard]] std::string description() const final;
  [[nodiscard]] const Camera& camera() const final { return camera_; }
  [[nodiscard]] bool has_ended() const final { return has_ended_; }

  /// Most libraries tell of a pulled plug only by falling silent, so long silence is an error.
  bool read(DeviceFrame& frame, std::chrono::milliseconds timeout) final;

 protected:
  explicit VendorDevice(DeviceRequest request) : request_(std::move(request)) {}

  /// May give up early.
  virtual bool poll(DeviceFrame& frame, int timeout_ms) = 0;

  [[noreturn]] void fail(std::string_view problem) const;
  [[noreturn]] void fail_to_open(std::string_view detail = {}) const;
  [[noreturn]] void fail_as_unplugged() const;

  /// These fail unless the image has its lens's size. `format` is one of unpack_color's.
  [[nodiscard]] DepthImage depth_of(const RawPixels& raw) const;
  [[nodiscard]] ColorImage color_of(const RawPixels& raw, std::string_view format) const;

  DeviceRequest request_;
  std::string model_;
  std::string serial_;
  Camera camera_;
  bool has_ended_ = false;
  /// Then silence is the end, and no error.
  bool plays_file_ = false;

 private:
  void check_size(const RawPixels& raw, const Lens& lens) const;

  std::chrono::steady_clock::duration silence_{};
  bool has_sent_frame_ = false;
};

/// Swaps left and right.
template <typename Pixel>
void unmirror(Image<Pixel>& image) {
  for (int y = 0; y < image.height(); ++y) std::reverse(image.row(y), image.row(y) + image.width());
}

/// Carries a 32-bit counter on across its overflows. Readings may come a little out of order.
class TickCounter {
 public:
  std::int64_t unwrap(std::uint32_t ticks) {
    last_ = last_ ? *last_ + static_cast<std::int32_t>(ticks - static_cast<std::uint32_t>(*last_))
                  : ticks;
    return *last_;
  }

 private:
  std::optional<std::int64_t> last_;
};

}  // namespace telemesh
