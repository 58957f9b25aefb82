#include <cmath>

#include "telemesh/capture/devices/damaged_colors.h"
#include "telemesh/capture/devices/driver.h"
#include "telemesh/capture/devices/frame_pairing.h"
#include "telemesh/capture/devices/vendor_device.h"
#include "telemesh/capture/devices/vendor_registration.h"
#include "telemesh/core/input_error.h"
#include "telemesh/media/jpeg.h"

namespace telemesh {
namespace {

/// What is used of OpenNI 2.2's C interface. A status of 0 is success.
struct OpenNiApi {
  enum Sensor { kColor = 2, kDepth = 3 };
  enum Pixels {
    kMillimetres = 100,
    kTenths = 101,
    kRgb = 200,
    kUyvy = 201,
    kGrey = 202,
    kJpeg = 204,
    kYuyv = 205
  };
  enum DeviceProperty { kSerial = 3, kRegistration = 5, kRepeats = 101 };
  enum StreamProperty {
    kWidthAngle = 1,
    kHeightAngle = 2,
    kMode = 3,
    kMirrors = 7,
    kFrameCount = 8,
    kAutoWhite = 100,
    kAutoExposure = 101
  };
  static constexpr int kVersion = 2002;
  static constexpr int kTimedOut = 102;

  struct Mode {
    int pixels, width, height, fps;
  };
  struct Modes {
    int sensor, count;
    const Mode* modes;
  };
  struct Info {
    char uri[256], vendor[256], name[256];
    std::uint16_t usb_vendor, usb_product;
  };
  struct Frame {
    int size;
    const char* data;
    int sensor;
    std::uint64_t timestamp_us;
    int number, width, height;
    Mode mode;
    int is_cropped, crop_x, crop_y, stride;
  };

  SharedLibrary library;
  int (*initialize)(int) = library["oniInitialize"];
  const char* (*last_error)() = library["oniGetExtendedError"];
  int (*list)(Info**, int*) = library["oniGetDeviceList"];
  int (*release_list)(Info*) = library["oniReleaseDeviceList"];
  int (*open)(const char*, void**) = library["oniDeviceOpen"];
  int (*close)(void*) = library["oniDeviceClose"];
  int (*info)(void*, Info*) = library["oniDeviceGetInfo"];
  const Modes* (*modes)(void*, int) = library["oniDeviceGetSensorInfo"];
  int (*get_of_device)(void*, int, void*, int*) = library["oniDeviceGetProperty"];
  int (*set_of_device)(void*, int, const void*, int) = library["oniDeviceSetProperty"];
  int (*synchronize)(void*) = library["oniDeviceEnableDepthColorSync"];
  int (*create_stream)(void*, int, void**) = library["oniDeviceCreateStream"];
  void (*destroy_stream)(void*) = library["oniStreamDestroy"];
  int (*get_of_stream)(void*, int, void*, int*) = library["oniStreamGetProperty"];
  int (*set_of_stream)(void*, int, const void*, int) = library["oniStreamSetProperty"];
  int (*supports)(void*, int) = library["oniStreamIsPropertySupported"];
  int (*start)(void*) = library["oniStreamStart"];
  int (*wait)(void**, int, int*, int) = library["oniWaitForAnyStream"];
  int (*read)(void*, Frame**) = library["oniStreamReadFrame"];
  void (*release)(Frame*) = library["oniFrameRelease"];
  int (*depth_to_color)(void*, void*, int, int, std::uint16_t, int*,
                        int*) = library["oniCoordinateConverterDepthToColor"];

  /// It is never shut down, since that would close every other device of the process.
  explicit OpenNiApi(SharedLibrary loaded) : library(std::move(loaded)) {
    if (initialize(kVersion) == 0) return;
    throw InputError("OpenNI2 does not start: {}\nAre its drivers in OpenNI2/Drivers beside it?",
                     last_error());
  }

  /// Zero if the stream does not tell.
  template <typename T>
  T get(const VendorHandle& stream, StreamProperty property) const {
    T value{};
    int size = sizeof value;
    return get_of_stream(stream.get(), property, &value, &size) == 0 ? value : T{};
  }

  template <typename T>
  bool set(const VendorHandle& stream, StreamProperty property, T value) const {
    return set_of_stream(stream.get(), property, &value, sizeof value) == 0;
  }

  bool set(const VendorHandle& device, DeviceProperty property, int value) const {
    return set_of_device(device.get(), property, &value, sizeof value) == 0;
  }
};

class OpenNiDevice final : public VendorDevice {
 public:
  OpenNiDevice(const SharedLibrary& library, const DeviceRequest& request)
      : VendorDevice(request), api_(library) {
    open();
    depth_ = create_stream(Api::kDepth, request.depth, Api::kMillimetres);
    if (!depth_) fail("it has no depth stream.");
    if (request.wants_color) color_ = create_stream(Api::kColor, request.color, Api::kRgb);
    if (color_ && !plays_file_) api_.synchronize(device_.get());
    for (const VendorHandle& stream : {color_, depth_}) {
      if (stream && api_.start(stream.get()) != 0) fail_to_open(api_.last_error());
    }
    is_depth_mirrored_ = api_.get<int>(depth_, Api::kMirrors) != 0;
    is_color_mirrored_ = color_ && api_.get<int>(color_, Api::kMirrors) != 0;
    if (plays_file_) frame_count_ = api_.get<int>(depth_, Api::kFrameCount);
    describe_depth();
    if (color_) describe_color();
  }

  [[nodiscard]] bool can_lock_exposure() const override {
    return color_ && !plays_file_ && api_.supports(color_.get(), Api::kAutoExposure) != 0;
  }

  void lock_exposure(bool is_locked) override {
    if (!can_lock_exposure()) return;
    const int is_automatic = is_locked ? 0 : 1;
    api_.set(color_, Api::kAutoWhite, is_automatic);
    if (!api_.set(color_, Api::kAutoExposure, is_automatic)) {
      fail("the camera does not let its exposure be set.");
    }
  }

 private:
  using Api = OpenNiApi;

  void open() {
    plays_file_ = request_.names_file(".oni");
    void* device = nullptr;
    if (api_.open(request_.which.empty() ? nullptr : request_.which.c_str(), &device) != 0) {
      fail_to_open(api_.last_error());
    }
    device_ = own_handle(device, api_.close);
    Api::Info info{};
    api_.info(device, &info);
    model_ = fmt::format("OpenNI2 {}", plays_file_ ? request_.which : info.name);
    std::array<char, 256> serial{};
    int size = serial.size() - 1;
    if (api_.get_of_device(device, Api::kSerial, serial.data(), &size) == 0)
      serial_ = serial.data();
    api_.set(device_, plays_file_ ? Api::kRepeats : Api::kRegistration, 0);
  }

  /// Empty if there is no such sensor.
  VendorHandle create_stream(Api::Sensor sensor, std::optional<ImageSize> size, int pixels) {
    const Api::Modes* modes = api_.modes(device_.get(), sensor);
    void* created = nullptr;
    if (!modes || api_.create_stream(device_.get(), sensor, &created) != 0) return {};
    VendorHandle stream = own_handle(created, api_.destroy_stream);
    if (plays_file_) return stream;

    api_.set(stream, Api::kMirrors, 0);
    const ImageSize wanted = size.value_or(ImageSize{640, 480});
    std::vector<std::string> offered;
    for (const Api::Mode& mode : std::span(modes->modes, modes->count)) {
      if (mode.pixels != pixels) continue;
      offered.push_back(fmt::format("{}x{} at {} fps", mode.width, mode.height, mode.fps));
      if (mode.width == wanted.width && mode.height == wanted.height && mode.fps == request_.fps &&
          api_.set(stream, Api::kMode, mode)) {
        return stream;
      }
    }
    if (!size && request_.fps == DeviceRequest().fps) return stream;
    fail(fmt::format("the camera has no such {} mode. It has {}.",
                     sensor == Api::kDepth ? "depth" : "colour", fmt::join(offered, ", ")));
  }

  /// The lens of the images of `stream`, if they span the field of view of `optics`. The centre is
  /// where the library's own conversion to points has it.
  [[nodiscard]] Lens lens_of(const VendorHandle& stream, const VendorHandle& optics) const {
    const auto mode = api_.get<Api::Mode>(stream, Api::kMode);
    const double across = api_.get<float>(optics, Api::kWidthAngle);
    const double down = api_.get<float>(optics, Api::kHeightAngle);
    if (std::min(mode.width, mode.height) < 1 ||
        !(across > 0.1 && across < 3 && down > 0.1 && down < 3)) {
      fail(
          "it does not tell its field of view.\nSend its frames through a pipe, with their "
          "lenses.");
    }
    return {mode.width,
            mode.height,
            mode.width / (2 * std::tan(across / 2)),
            mode.height / (2 * std::tan(down / 2)),
            mode.width / 2.0,
            mode.height / 2.0};
  }

  void describe_depth() {
    const auto mode = api_.get<Api::Mode>(depth_, Api::kMode);
    if (mode.pixels != Api::kMillimetres && mode.pixels != Api::kTenths) {
      fail("its depth is raw disparity.\nRecord depth in millimetres.");
    }
    camera_.depth = lens_of(depth_, depth_);
    camera_.depth_unit_m = mode.pixels == Api::kTenths ? 0.0001 : 0.001;
    pairing_ = FramePairing(color_ != nullptr, mode.fps);
  }

  void describe_color() {
    const bool has_optics = api_.get<float>(color_, Api::kWidthAngle) > 0;
    camera_.color = lens_of(color_, has_optics ? color_ : depth_);
    const auto registration = [&](int x, int y, int depth_mm) -> std::optional<Eigen::Vector2d> {
      const auto z =
          static_cast<std::uint16_t>(std::lround(depth_mm * 0.001 / camera_.depth_unit_m));
      if (is_depth_mirrored_) x = camera_.depth.width - 1 - x;
      int u = 0;
      int v = 0;
      if (api_.depth_to_color(depth_.get(), color_.get(), x, y, z, &u, &v) != 0)
        return std::nullopt;
      return Eigen::Vector2d(is_color_mirrored_ ? camera_.color->width - 1 - u : u, v);
    };
    if (adopt_registration(registration, camera_)) return;
    // The next best is for the driver to move depth into the colour camera.
    if (!plays_file_ && api_.set(device_, Api::kRegistration, 1) && has_optics) {
      camera_.depth = lens_of(depth_, color_);
    }
  }

  bool poll(DeviceFrame& frame, int timeout_ms) override {
    if (pairing_.take(frame)) return true;
    std::array<void*, 2> streams = {depth_.get(), color_.get()};
    int ready = 0;
    const int status = api_.wait(streams.data(), color_ ? 2 : 1, &ready, timeout_ms);
    if (status == Api::kTimedOut) {
      if (!has_last_depth_) return false;
      has_ended_ = !pairing_.take(frame, true);
      return !has_ended_;
    }
    Api::Frame* got = nullptr;
    if (status != 0 || api_.read(streams.at(ready), &got) != 0 || !got) fail_as_unplugged();
    const std::unique_ptr<Api::Frame, decltype(api_.release)> owner(got, api_.release);
    const RawPixels raw{{got->data, static_cast<std::size_t>(got->size)},
                        got->width,
                        got->height,
                        static_cast<std::size_t>(got->stride)};
    ready == 0 ? add_depth(*got, raw) : add_color(*got, raw);
    return pairing_.take(frame);
  }

  void add_depth(const Api::Frame& got, const RawPixels& raw) {
    DepthImage depth = depth_of(raw);
    if (is_depth_mirrored_) unmirror(depth);
    pairing_.add_depth(static_cast<std::int64_t>(got.timestamp_us), std::move(depth));
    has_last_depth_ = frame_count_ > 0 && got.number >= frame_count_;
  }

  void add_color(const Api::Frame& got, const RawPixels& raw) {
    const auto time_us = static_cast<std::int64_t>(got.timestamp_us);
    const int pixels = got.mode.pixels;
    if (pixels == Api::kJpeg && !is_color_mirrored_) {
      pairing_.add_color(time_us, {}, std::string(raw.bytes));
      return;
    }
    ColorImage color;
    if (pixels == Api::kJpeg) {
      Result<ColorImage> decoded = decode_jpeg(raw.bytes, {});
      if (!decoded) {
        damaged_.add_bad(fmt::format("{}: colour {}.", request_.source, decoded.error().message));
        return;
      }
      damaged_.add_good();
      color = *std::move(decoded);
    } else {
      color = color_of(raw, pixels == Api::kRgb    ? "rgb8"
                            : pixels == Api::kUyvy ? "uyvy"
                            : pixels == Api::kYuyv ? "yuyv"
                            : pixels == Api::kGrey ? "mono8"
                                                   : "16-bit grey");
    }
    if (is_color_mirrored_) unmirror(color);
    pairing_.add_color(time_us, std::move(color));
  }

  Api api_;
  VendorHandle device_;
  VendorHandle depth_;
  VendorHandle color_;
  bool is_depth_mirrored_ = false;
  bool is_color_mirrored_ = false;
  /// Of a file.
  int frame_count_ = 0;
  bool has_last_depth_ = false;
  DamagedColors damaged_;
  FramePairing pairing_{false, 30};
};

std::vector<FoundCamera> list_openni2(const SharedLibrary& library) {
  const OpenNiApi api(library);
  OpenNiApi::Info* infos = nullptr;
  int count = 0;
  std::vector<FoundCamera> cameras;
  if (api.list(&infos, &count) != 0) return cameras;
  for (const OpenNiApi::Info& info : std::span(infos, count)) {
    cameras.push_back({info.uri, fmt::format("{} {}", info.vendor, info.name)});
  }
  api.release_list(infos);
  return cameras;
}

}  // namespace

Driver openni2_driver() {
  return {.name = "openni2",
          .models = "Asus Xtion, PrimeSense, Orbbec Astra",
          .files = {"libOpenNI2.so.0", "libOpenNI2.so"},
          .variable = "TELEMESH_OPENNI2",
          .install = "Run: apt-get install libopenni2-0",
          .settings = {"depth", "color", "fps"},
          .list = list_openni2,
          .open = open_vendor_device<OpenNiDevice>};
}

}  // namespace telemesh
