#include "telemesh/capture/devices/driver.h"
#include "telemesh/capture/devices/vendor_device.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/azure_calibration.h"

namespace telemesh {
namespace {

/// What is used of the Azure Kinect Sensor SDK 1.2 to 1.4. A status of 0 is success.
struct K4aApi {
  enum Control { kExposure = 0, kWhiteBalance = 6 };
  enum ControlMode { kAutomatic = 0, kManual = 1 };
  static constexpr int kMjpeg = 0;
  static constexpr int kTimedOut = 2;
  /// In the library's order, which counts from 1: 0 is off.
  static constexpr std::array<std::string_view, 4> kDepthModes = {
      "NFOV_2X2BINNED", "NFOV_UNBINNED", "WFOV_2X2BINNED", "WFOV_UNBINNED"};
  static constexpr std::array<std::string_view, 6> kColorModes = {"720P",  "1080P", "1440P",
                                                                  "1536P", "2160P", "3072P"};
  static constexpr std::array<int, 3> kRates = {5, 15, 30};

  struct Configuration {
    int color_format, color_mode, depth_mode, rate;
    bool is_whole_captures_only;
    std::int32_t depth_delay_us;
    int sync_role;
    std::uint32_t subordinate_delay_us;
    bool is_light_off;
  };
  using GetText = int (*)(void*, char*, std::size_t*);

  SharedLibrary library;
  std::uint32_t (*count)() = library["k4a_device_get_installed_count"];
  int (*open)(std::uint32_t, void**) = library["k4a_device_open"];
  void (*close)(void*) = library["k4a_device_close"];
  GetText serial = library["k4a_device_get_serialnum"];
  GetText calibration = library["k4a_device_get_raw_calibration"];
  int (*start)(void*, const Configuration*) = library["k4a_device_start_cameras"];
  void (*stop)(void*) = library["k4a_device_stop_cameras"];
  int (*get_control)(void*, int, int*, std::int32_t*) = library["k4a_device_get_color_control"];
  int (*set_control)(void*, int, int, std::int32_t) = library["k4a_device_set_color_control"];
  int (*capture)(void*, void**, std::int32_t) = library["k4a_device_get_capture"];
  void (*free_capture)(void*) = library["k4a_capture_release"];
  void* (*depth)(void*) = library["k4a_capture_get_depth_image"];
  void* (*color)(void*) = library["k4a_capture_get_color_image"];
  void (*free_image)(void*) = library["k4a_image_release"];
  const char* (*data)(void*) = library["k4a_image_get_buffer"];
  std::size_t (*size)(void*) = library["k4a_image_get_size"];
  int (*width)(void*) = library["k4a_image_get_width_pixels"];
  int (*height)(void*) = library["k4a_image_get_height_pixels"];
  int (*stride)(void*) = library["k4a_image_get_stride_bytes"];
  std::uint64_t (*time_us)(void*) = library["k4a_image_get_device_timestamp_usec"];
  std::uint64_t (*exposure_us)(void*) = library["k4a_image_get_exposure_usec"];
  std::uint32_t (*white_kelvin)(void*) = library["k4a_image_get_white_balance"];

  /// Empty if it does not open.
  [[nodiscard]] VendorHandle try_open(std::uint32_t index) const {
    void* device = nullptr;
    return index < count() && open(index, &device) == 0 ? own_handle(device, close)
                                                        : VendorHandle();
  }

  /// Empty if the device does not tell. Orbbec's build does not say how much room it needs.
  static std::string text(GetText get, const VendorHandle& device) {
    std::string bytes(1 << 20, '\0');
    std::size_t room = bytes.size() - 1;
    return get(device.get(), bytes.data(), &room) == 0 ? bytes.c_str() : "";
  }
};

/// The place of `value` in `list`, or the list's size.
template <typename List, typename Value>
int place_in(const List& list, const Value& value) {
  return static_cast<int>(std::ranges::find(list, value) - list.begin());
}

class K4aDevice final : public VendorDevice {
 public:
  K4aDevice(const SharedLibrary& library, const DeviceRequest& request)
      : VendorDevice(request), api_{library} {
    const ImageSize depth = request.depth.value_or(ImageSize{640, 576});
    const ImageSize color = request.color.value_or(ImageSize{1280, 720});
    const std::string_view depth_mode = azure_depth_mode_of(depth.width, depth.height);
    const std::string_view color_mode = azure_color_mode_of(color.width, color.height);
    if (depth_mode.empty()) fail("depth must be 320x288, 640x576, 512x512 or 1024x1024.");
    if (color_mode.empty()) {
      fail("color must be off, 1280x720, 1920x1080, 2560x1440, 2048x1536, 3840x2160 or 4096x3072.");
    }
    const Api::Configuration configuration = configure(depth_mode, color_mode);

    open();
    model_ = "Azure Kinect or Femto";
    camera_ = parse_azure_calibration(Api::text(api_.calibration, device_), depth_mode,
                                      request.wants_color ? color_mode : "",
                                      request.source + ": the camera's calibration");
    if (api_.start(device_.get(), &configuration) != 0) {
      fail(
          "the camera does not start.\nIt needs USB 3, libdepthengine beside libk4a, a graphics "
          "card with OpenGL 4.4, and for sync= its cable.");
    }
  }

  /// The camera would stay locked until its power is cut.
  ~K4aDevice() override {
    if (is_locked_) set_automatic();
    api_.stop(device_.get());
  }

  [[nodiscard]] bool can_lock_exposure() const override { return request_.wants_color; }

  void lock_exposure(bool is_locked) override {
    if (!can_lock_exposure()) return;
    is_locked_ = is_locked;
    const bool is_done = is_locked ? hold(Api::kExposure, exposure_us_) &&
                                         hold(Api::kWhiteBalance, white_kelvin_ / 10 * 10)
                                   : set_automatic();
    if (!is_done) fail("the camera does not let its exposure be set.");
  }

 private:
  using Api = K4aApi;

  [[nodiscard]] Api::Configuration configure(std::string_view depth_mode,
                                             std::string_view color_mode) const {
    const int rate = place_in(Api::kRates, request_.fps);
    if (rate == std::ssize(Api::kRates)) fail("fps must be 5, 15 or 30.");
    if (request_.fps == 30 &&
        (depth_mode == Api::kDepthModes.back() || color_mode == Api::kColorModes.back())) {
      fail("the largest sizes run at 15 fps at most. Add ,fps=15.");
    }
    if (request_.delay_us > 0 && request_.sync != SyncRole::kSubordinate) {
      fail("delay_us is for sync=subordinate.");
    }
    if (const int period_us = 1'000'000 / request_.fps; request_.delay_us > period_us) {
      fail(fmt::format("delay_us must be at most one frame, which is {}.", period_us));
    }
    if (request_.sync == SyncRole::kMaster && !request_.wants_color) {
      fail("a master's pulse comes from its colour camera. Leave color=off out.");
    }
    return {.color_format = Api::kMjpeg,
            .color_mode = request_.wants_color ? 1 + place_in(Api::kColorModes, color_mode) : 0,
            .depth_mode = 1 + place_in(Api::kDepthModes, depth_mode),
            .rate = rate,
            .is_whole_captures_only = request_.wants_color,
            .depth_delay_us = 0,
            .sync_role = request_.sync == SyncRole::kAlone    ? 0
                         : request_.sync == SyncRole::kMaster ? 1
                                                              : 2,
            .subordinate_delay_us = static_cast<std::uint32_t>(request_.delay_us),
            .is_light_off = false};
  }

  void open() {
    const std::optional<int> index = request_.index();
    for (std::uint32_t i = 0; i < api_.count(); ++i) {
      if (index && static_cast<int>(i) != *index) continue;
      device_ = api_.try_open(i);
      if (!device_) continue;
      serial_ = Api::text(api_.serial, device_);
      if (index || serial_ == request_.which) return;
    }
    fail_to_open();
  }

  /// At what the last image was taken with, or where images do not tell, at what the camera says.
  bool hold(Api::Control control, std::int32_t value) {
    int mode = 0;
    if (value == 0 && api_.get_control(device_.get(), control, &mode, &value) != 0) return false;
    return api_.set_control(device_.get(), control, Api::kManual, value) == 0;
  }

  bool set_automatic() {
    return api_.set_control(device_.get(), Api::kExposure, Api::kAutomatic, 0) == 0 &&
           api_.set_control(device_.get(), Api::kWhiteBalance, Api::kAutomatic, 0) == 0;
  }

  bool poll(DeviceFrame& frame, int timeout_ms) override {
    void* got = nullptr;
    const int status = api_.capture(device_.get(), &got, timeout_ms);
    if (status == Api::kTimedOut) return false;
    if (status != 0) fail_as_unplugged();
    const VendorHandle capture = own_handle(got, api_.free_capture);
    const VendorHandle depth = own_handle(api_.depth(got), api_.free_image);
    if (!depth) return false;
    frame.images.timestamp_us = static_cast<std::int64_t>(api_.time_us(depth.get()));
    frame.images.depth =
        depth_of({bytes_of(depth), api_.width(depth.get()), api_.height(depth.get()),
                  static_cast<std::size_t>(api_.stride(depth.get()))});
    if (const VendorHandle color = own_handle(api_.color(got), api_.free_image)) {
      frame.jpeg = bytes_of(color);
      exposure_us_ = static_cast<std::int32_t>(api_.exposure_us(color.get()));
      white_kelvin_ = static_cast<std::int32_t>(api_.white_kelvin(color.get()));
    }
    return true;
  }

  [[nodiscard]] std::string_view bytes_of(const VendorHandle& image) const {
    return {api_.data(image.get()), api_.size(image.get())};
  }

  Api api_;
  VendorHandle device_;
  std::int32_t exposure_us_ = 0;
  std::int32_t white_kelvin_ = 0;
  bool is_locked_ = false;
};

std::vector<FoundCamera> list_k4a(const SharedLibrary& library) {
  const K4aApi api{library};
  std::vector<FoundCamera> cameras;
  for (std::uint32_t i = 0; i < api.count(); ++i) {
    const VendorHandle device = api.try_open(i);
    cameras.push_back({std::to_string(i), device ? "serial " + K4aApi::text(api.serial, device)
                                                 : "in use, or without its udev rules"});
  }
  return cameras;
}

}  // namespace

Driver k4a_driver() {
  return {.name = "k4a",
          .models = "Azure Kinect, Orbbec Femto",
          .files = {"libk4a.so.1.4", "libk4a.so.1.3", "libk4a.so"},
          .variable = "TELEMESH_K4A",
          .install = "Install Microsoft's libk4a1.4, or for a Femto, Orbbec's K4A Wrapper.",
          .settings = {"depth", "color", "fps", "sync", "delay_us"},
          .list = list_k4a,
          .open = open_vendor_device<K4aDevice>};
}

}  // namespace telemesh
