#include <sys/time.h>

#include "telemesh/capture/devices/driver.h"
#include "telemesh/capture/devices/frame_pairing.h"
#include "telemesh/capture/devices/vendor_device.h"
#include "telemesh/capture/devices/vendor_registration.h"
#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// What is used of libfreenect 0.5 to 0.7. A status below 0 is failure. Its player, fakenect, has
/// none of the optional functions.
struct FreenectApi {
  static constexpr int kWidth = 640;
  static constexpr int kHeight = 480;
  static constexpr int kDisparities = 2048;
  static constexpr int kFarthestMm = 10'000;
  static constexpr int kTicksPerMicrosecond = 60;
  enum { kCameraOnly = 2, kVga = 1, kRgb = 0, kElevenBits = 0 };
  enum Flag { kAutoWhite = 1 << 1, kAutoExposure = 1 << 14 };

  /// Only handed back.
  struct Mode {
    std::array<std::uint32_t, 6> words;
  };
  struct Listed {
    const Listed* next;
    const char* serial;
  };
  struct Calibration {
    std::array<std::int32_t, 29> polynomial;
    std::uint16_t first_line, last_lines, cropped_lines;
    float emitter_cm, color_camera_cm, plane_distance, plane_pixel_size;
    double disparity_offset;
    const std::uint16_t* mm_of_disparity;
    /// These two give x in 256ths of a pixel.
    const std::int32_t* color_shift_of_mm;
    const std::array<std::int32_t, 2>* color_pixel;
  };
  using Callback = void (*)(void* device, void* pixels, std::uint32_t ticks);

  SharedLibrary library;
  int (*init)(void**, void*) = library["freenect_init"];
  int (*shutdown)(void*) = library["freenect_shutdown"];
  void (*select)(void*, int) = library["freenect_select_subdevices"];
  int (*count)(void*) = library["freenect_num_devices"];
  int (*list)(void*, Listed**) = library.optional("freenect_list_device_attributes");
  void (*free_list)(Listed*) = library.optional("freenect_free_device_attributes");
  int (*open)(void*, void**, int) = library["freenect_open_device"];
  int (*open_serial)(void*, void**, const char*) = library["freenect_open_device_by_camera_serial"];
  int (*close)(void*) = library["freenect_close_device"];
  Mode (*depth_mode)(int, int) = library["freenect_find_depth_mode"];
  Mode (*video_mode)(int, int) = library["freenect_find_video_mode"];
  int (*set_depth_mode)(void*, Mode) = library["freenect_set_depth_mode"];
  int (*set_video_mode)(void*, Mode) = library["freenect_set_video_mode"];
  void (*on_depth)(void*, Callback) = library["freenect_set_depth_callback"];
  void (*on_video)(void*, Callback) = library["freenect_set_video_callback"];
  int (*start_depth)(void*) = library["freenect_start_depth"];
  int (*start_video)(void*) = library["freenect_start_video"];
  int (*stop_depth)(void*) = library["freenect_stop_depth"];
  int (*stop_video)(void*) = library["freenect_stop_video"];
  int (*process)(void*, timeval*) = library["freenect_process_events_timeout"];
  int (*set_flag)(void*, int, int) = library.optional("freenect_set_flag");
  Calibration (*calibration)(void*) = library.optional("freenect_copy_registration");
  int (*free_calibration)(Calibration*) = library.optional("freenect_destroy_registration");

  [[nodiscard]] VendorHandle create_context() const {
    void* context = nullptr;
    if (init(&context, nullptr) < 0) {
      throw InputError("libfreenect cannot reach USB.\nIn a container, pass /dev/bus/usb in.");
    }
    // The motor of later models needs firmware that is not there.
    select(context, kCameraOnly);
    return own_handle(context, shutdown);
  }
};

class FreenectDevice final : public VendorDevice {
 public:
  FreenectDevice(const SharedLibrary& library, const DeviceRequest& request)
      : VendorDevice(request),
        api_{library},
        pairing_(request.wants_color, 30),
        context_(api_.create_context()) {
    if (request.color) fail("its colour has one size. Only color=off can be given.");
    void* device = nullptr;
    const std::optional<int> index = request.index();
    if ((index ? api_.open(context_.get(), &device, *index)
               : api_.open_serial(context_.get(), &device, request.which.c_str())) < 0) {
      fail_to_open();
    }
    device_ = own_handle(device, [this](void* opened) {
      api_.stop_depth(opened);
      api_.stop_video(opened);
      api_.close(opened);
    });
    if (!index) serial_ = request.which;
    if (api_.set_depth_mode(device, api_.depth_mode(Api::kVga, Api::kElevenBits)) < 0 ||
        api_.set_video_mode(device, api_.video_mode(Api::kVga, Api::kRgb)) < 0) {
      fail_to_open("it refuses 640x480");
    }
    assume_typical_calibration();
    if (api_.calibration && api_.free_calibration) read_calibration();
    if (!request.wants_color)
      camera_ = {.name = {}, .depth = camera_.depth, .color = {}, .world_from_depth = {}};

    api_.on_depth(device, [](void*, void* pixels, std::uint32_t ticks) {
      if (polling) polling->add_depth(static_cast<const char*>(pixels), ticks);
    });
    api_.on_video(device, [](void*, void* pixels, std::uint32_t ticks) {
      if (polling) polling->add_color(pixels, ticks);
    });
    if (api_.start_depth(device) < 0 || (request.wants_color && api_.start_video(device) < 0)) {
      fail_to_open("its streams do not start");
    }
  }

  [[nodiscard]] bool can_lock_exposure() const override { return api_.set_flag && camera_.color; }

  void lock_exposure(bool is_locked) override {
    if (!can_lock_exposure()) return;
    for (const int flag : {Api::kAutoExposure, Api::kAutoWhite}) {
      if (api_.set_flag(device_.get(), flag, is_locked ? 0 : 1) < 0) {
        fail("the camera does not let its exposure be set.");
      }
    }
  }

 private:
  using Api = FreenectApi;

  /// The zero plane's pixel is that of a sensor twice as fine as the image.
  static Lens depth_lens(double plane_distance, double plane_pixel_size) {
    const double focal_px = plane_distance / (2 * plane_pixel_size);
    return {Api::kWidth, Api::kHeight, focal_px, focal_px, Api::kWidth / 2.0, Api::kHeight / 2.0};
  }

  /// Beyond the first disparity that is too far, the formula has a pole.
  template <typename Millimetres>
  void fill_depth_table(Millimetres mm_of) {
    mm_of_disparity_.fill(0);
    for (int i = 0; i < Api::kDisparities - 1 && mm_of(i) < Api::kFarthestMm; ++i) {
      mm_of_disparity_[i] = static_cast<std::uint16_t>(mm_of(i));
    }
  }

  /// A projector 75 mm from the lens, whose pattern has disparity 801.5 on a plane 1.2 m away, in
  /// quarters of a sensor's pixel.
  void assume_typical_calibration() {
    model_ = "Kinect v1, with typical lenses in place of its own";
    camera_.depth = depth_lens(120, 0.1042);
    camera_.color = Lens::pinhole(Api::kWidth, Api::kHeight, 525);
    camera_.color_from_depth.translation().x() = -0.025;
    fill_depth_table(
        [&](int i) { return 1 / (1 / 1200.0 - (i - 801.5) / (8 * camera_.depth.fx * 75)); });
  }

  void read_calibration() {
    Api::Calibration own = api_.calibration(device_.get());
    const std::unique_ptr<Api::Calibration, decltype(api_.free_calibration)> owner(
        &own, api_.free_calibration);
    if (!(own.plane_distance > 0 && own.plane_pixel_size > 0)) return;
    camera_.depth = depth_lens(own.plane_distance, own.plane_pixel_size);
    fill_depth_table([&](int i) { return own.mm_of_disparity[i]; });
    const auto registration = [&](int x, int y, int depth_mm) -> std::optional<Eigen::Vector2d> {
      const auto [u, v] = own.color_pixel[y * Api::kWidth + x];
      // The library rounds x down to find its pixel.
      return Eigen::Vector2d((u + own.color_shift_of_mm[depth_mm]) / 256.0 - 0.5,
                             v - own.first_line);
    };
    model_ = adopt_registration(registration, camera_) ? "Kinect v1"
                                                       : "Kinect v1, with a typical colour lens";
  }

  bool poll(DeviceFrame& frame, int timeout_ms) override {
    if (pairing_.take(frame)) return true;
    timeval timeout{0, timeout_ms * 1000L};
    polling = this;
    const int status = api_.process(context_.get(), &timeout);
    polling = nullptr;
    constexpr int kInterruptedBySignal = -10;
    if (status < 0 && status != kInterruptedBySignal) fail_as_unplugged();
    return pairing_.take(frame);
  }

  std::int64_t time_us(std::uint32_t ticks) {
    return clock_.unwrap(ticks) / Api::kTicksPerMicrosecond;
  }

  void add_depth(const char* disparities, std::uint32_t ticks) {
    DepthImage depth(Api::kWidth, Api::kHeight);
    for (std::uint16_t& mm : depth.pixels()) {
      std::uint16_t disparity = 0;
      // fakenect's pixels follow a line of text, and may not be aligned.
      std::memcpy(&disparity, disparities, sizeof disparity);
      disparities += sizeof disparity;
      mm = mm_of_disparity_[std::min<int>(disparity, Api::kDisparities - 1)];
    }
    pairing_.add_depth(time_us(ticks), std::move(depth));
  }

  void add_color(const void* pixels, std::uint32_t ticks) {
    if (!camera_.color) return;
    ColorImage color(Api::kWidth, Api::kHeight);
    std::memcpy(color.row(0), pixels, color.pixels().size_bytes());
    pairing_.add_color(time_us(ticks), std::move(color));
  }

  /// The library calls back on the thread that processes a context's events.
  static inline thread_local FreenectDevice* polling = nullptr;

  Api api_;
  std::array<std::uint16_t, Api::kDisparities> mm_of_disparity_{};
  TickCounter clock_;
  FramePairing pairing_;
  VendorHandle context_;
  VendorHandle device_;
};

std::vector<FoundCamera> list_freenect(const SharedLibrary& library) {
  const FreenectApi api{library};
  const VendorHandle context = api.create_context();
  std::vector<FoundCamera> cameras;
  const int count = api.count(context.get());
  for (int i = 0; i < count; ++i) cameras.push_back({std::to_string(i), "Kinect v1"});
  FreenectApi::Listed* first = nullptr;
  if (!api.list || api.list(context.get(), &first) < 0) return cameras;
  std::vector<std::string> serials;
  for (const auto* item = first; item; item = item->next) serials.emplace_back(item->serial);
  api.free_list(first);
  // The list leaves out cameras that do not open.
  if (serials.size() != cameras.size()) return cameras;
  for (std::size_t i = 0; i < serials.size(); ++i) cameras[i].model += ", serial " + serials[i];
  return cameras;
}

}  // namespace

Driver freenect_driver() {
  return {.name = "freenect",
          .models = "Kinect v1",
          .files = {"libfreenect.so.0.5", "libfreenect.so.0", "libfreenect.so"},
          .variable = "TELEMESH_FREENECT",
          .install = "Run: apt-get install libfreenect0.5",
          .settings = {"color"},
          .list = list_freenect,
          .open = open_vendor_device<FreenectDevice>};
}

}  // namespace telemesh
