#include <filesystem>

#include "telemesh/capture/devices/driver.h"
#include "telemesh/capture/devices/freenect2_bridge.h"
#include "telemesh/capture/devices/vendor_device.h"
#include "telemesh/capture/devices/vendor_registration.h"

namespace telemesh {
namespace {

const Freenect2Bridge& bridge_in(const SharedLibrary& library) {
  decltype(&telemesh_freenect2_bridge_1) const get = library["telemesh_freenect2_bridge_1"];
  return *get();
}

class Freenect2Camera final : public VendorDevice {
 public:
  Freenect2Camera(const SharedLibrary& library, const DeviceRequest& request)
      : VendorDevice(request), bridge_(bridge_in(library)) {
    if (request.color) fail("its colour has one size. Only color=off can be given.");
    kinect_ = own_handle(bridge_.open(request.which.c_str(), request.wants_color), bridge_.close);
    if (!kinect_) fail_to_open();
    model_ = "Kinect v2";
    serial_ = bridge_.serial(kinect_.get());
    describe_depth();
    if (request.wants_color) describe_color();
  }

  [[nodiscard]] bool can_lock_exposure() const override {
    return bridge_.lock_exposure && camera_.color;
  }

  void lock_exposure(bool is_locked) override {
    if (!can_lock_exposure()) return;
    is_lock_due_ = !bridge_.lock_exposure(kinect_.get(), is_locked);
  }

 private:
  using Bridge = Freenect2Bridge;

  /// The library's points have pixel centres at halves. Mirroring turns x round, and with it p2.
  void describe_depth() {
    const Bridge::Optics own = bridge_.depth_optics(kinect_.get());
    if (!(std::min(own.fx, own.fy) > 0))
      fail("the camera does not tell its lenses.\nPlug it in again.");
    camera_.depth = {Bridge::kDepthWidth,
                     Bridge::kDepthHeight,
                     own.fx,
                     own.fy,
                     Bridge::kDepthWidth - 0.5 - own.cx,
                     own.cy - 0.5,
                     {own.k1, own.k2, own.p1, -own.p2, own.k3}};
  }

  void describe_color() {
    camera_.color = Lens::pinhole(Bridge::kColorWidth, Bridge::kColorHeight, 1080);
    const auto registration = [&](int x, int y, int depth_mm) -> std::optional<Eigen::Vector2d> {
      float u = 0;
      float v = 0;
      bridge_.depth_to_color(kinect_.get(), Bridge::kDepthWidth - 1 - x, y,
                             static_cast<float>(depth_mm), &u, &v);
      return Eigen::Vector2d(Bridge::kColorWidth - 1.0 - u, v);
    };
    if (!adopt_registration(registration, camera_)) {
      fail("no lens fits the camera's mapping from depth to colour.\nGive color=off.");
    }
  }

  bool poll(DeviceFrame& frame, int timeout_ms) override {
    Bridge::Images images{};
    if (!bridge_.wait(kinect_.get(), timeout_ms, &images)) return false;
    if (is_lock_due_) lock_exposure(true);
    frame.images.timestamp_us = clock_.unwrap(images.ticks) * 125;
    frame.images.depth.resize(Bridge::kDepthWidth, Bridge::kDepthHeight);
    for (std::uint16_t& depth : frame.images.depth.pixels()) {
      const float mm = *images.depth_mm++;
      depth = mm > 0 && mm < 65'535 ? static_cast<std::uint16_t>(round_to_int(mm)) : 0;
    }
    unmirror(frame.images.depth);
    if (!images.color) return true;
    const std::string_view bytes(images.color,
                                 std::size_t{4} * Bridge::kColorWidth * Bridge::kColorHeight);
    frame.images.color = color_of({bytes, Bridge::kColorWidth, Bridge::kColorHeight},
                                  images.is_blue_first ? "bgra8" : "rgba8");
    unmirror(frame.images.color);
    return true;
  }

  const Bridge& bridge_;
  VendorHandle kinect_;
  TickCounter clock_;
  /// It was asked for before there was an exposure to hold.
  bool is_lock_due_ = false;
};

std::vector<FoundCamera> list_freenect2(const SharedLibrary& library) {
  std::vector<FoundCamera> cameras;
  const auto add = [](void* list, const char* serial) {
    static_cast<std::vector<FoundCamera>*>(list)->push_back({serial, "Kinect v2"});
  };
  bridge_in(library).list(add, &cameras);
  return cameras;
}

}  // namespace

Driver freenect2_driver() {
  const std::string module = "telemesh-freenect2.so";
  std::error_code ignored;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", ignored);
  return {
      .name = "freenect2",
      .models = "Kinect v2",
      .files = {(program.parent_path() / module).string(), module},
      .variable = "TELEMESH_FREENECT2",
      .install = "Build and install libfreenect2, then run scripts/build, which makes this module.",
      .settings = {"color"},
      .list = list_freenect2,
      .open = open_vendor_device<Freenect2Camera>};
}

}  // namespace telemesh
