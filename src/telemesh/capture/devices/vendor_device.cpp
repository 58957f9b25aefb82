#include "telemesh/capture/devices/vendor_device.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"

namespace telemesh {

std::string VendorDevice::description() const {
  return printable(serial_.empty() ? model_ : model_ + ", serial " + serial_, 200);
}

bool VendorDevice::read(DeviceFrame& frame, std::chrono::milliseconds timeout) {
  using namespace std::chrono_literals;
  using std::chrono::steady_clock;
  frame.jpeg.clear();
  frame.images.color.resize(0, 0);
  frame.images.mask.resize(0, 0);
  for (steady_clock::duration left = std::min<std::chrono::milliseconds>(timeout, 24h);
       !has_ended_;) {
    const steady_clock::time_point start = steady_clock::now();
    const auto wait = std::clamp(std::chrono::ceil<std::chrono::milliseconds>(left), 0ms, 100ms);
    if (poll(frame, static_cast<int>(wait.count()))) {
      silence_ = {};
      has_sent_frame_ = true;
      return true;
    }
    // A process that was suspended has not been listening.
    const auto waited = std::min<steady_clock::duration>(steady_clock::now() - start, 1s);
    silence_ += waited;
    left -= waited;
    // A subordinate is silent until its master starts.
    if (silence_ > 10s && request_.sync != SyncRole::kSubordinate) {
      if (!plays_file_) fail_as_unplugged();
      if (!has_sent_frame_) fail_to_open("it gives no frame");
      has_ended_ = true;
    }
    if (left <= 0s) break;
  }
  return false;
}

void VendorDevice::fail(std::string_view problem) const {
  throw InputError("{}: {}", request_.source, problem);
}

void VendorDevice::fail_to_open(std::string_view detail) const {
  const std::string why =
      trim(detail).empty() ? "" : fmt::format(" ({})", printable(trim(detail), 300));
  if (plays_file_) fail(fmt::format("the library cannot play this file{}.\nCopy it again.", why));
  fail(fmt::format(
      "no such camera opens{}.\n`telemesh node --list` shows the cameras. Check the cable and the "
      "power, that no other program has it, and that the library's udev rules are installed.",
      why));
}

void VendorDevice::fail_as_unplugged() const {
  fail("the camera has stopped sending frames.\nWas it unplugged? Check the cable and the power.");
}

void VendorDevice::check_size(const RawPixels& raw, const Lens& lens) const {
  if (raw.width == lens.width && raw.height == lens.height) return;
  fail(fmt::format("an image is {}x{}, but its lens is for {}x{}.\nTurn cropping off.", raw.width,
                   raw.height, lens.width, lens.height));
}

DepthImage VendorDevice::depth_of(const RawPixels& raw) const {
  check_size(raw, camera_.depth);
  return value_or_throw(unpack_depth(raw, std::endian::little), request_.source + ": depth");
}

ColorImage VendorDevice::color_of(const RawPixels& raw, std::string_view format) const {
  check_size(raw, camera_.color_lens());
  return value_or_throw(unpack_color(raw, format), request_.source + ": colour");
}

}  // namespace telemesh
