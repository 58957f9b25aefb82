#include "telemesh/capture/devices/driver.h"
#include "telemesh/capture/devices/vendor_device.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"

namespace telemesh {
namespace {

/// What is used of librealsense 2's C interface. Most functions end in a place for an error.
struct RealSenseApi {
  enum Stream { kDepth = 1, kColor = 2 };
  enum Format {
    kAny = 0,
    kZ16 = 1,
    kYuyv = 4,
    kRgb = 5,
    kBgr = 6,
    kRgba = 7,
    kBgra = 8,
    kUyvy = 14,
    kJpeg = 22
  };
  enum Info { kName = 0, kSerial = 1 };
  enum Option { kAutoExposure = 10, kAutoWhite = 11, kExposureBeforeRate = 30 };
  enum Model { kFTheta = 3, kKannalaBrandt = 5 };
  static constexpr int kStopped = 3;

  struct Intrinsics {
    int width, height;
    float cx, cy, fx, fy;
    int model;
    std::array<float, 5> distortion;
  };
  struct Extrinsics {
    std::array<float, 9> columns;
    std::array<float, 3> shift_m;
  };
  struct Failure;
  template <typename Result, typename... Arguments>
  using Fallible = Result (*)(Arguments..., Failure**);
  using Release = void (*)(void*);

  SharedLibrary library;
  /// Messages start with it.
  std::string source;
  const char* (*message)(const Failure*) = library["rs2_get_error_message"];
  void (*free_failure)(Failure*) = library["rs2_free_error"];
  Fallible<int> version = library["rs2_get_api_version"];
  Fallible<void*, int> new_context = library["rs2_create_context"];
  Fallible<void*, int, const char*> new_context_with = library.optional("rs2_create_context_ex");
  Release free_context = library["rs2_delete_context"];
  Fallible<void*, void*> devices = library["rs2_query_devices"];
  Release free_devices = library["rs2_delete_device_list"];
  Fallible<int, void*> device_count = library["rs2_get_device_count"];
  Fallible<void*, void*, int> device_at = library["rs2_create_device"];
  Release free_device = library["rs2_delete_device"];
  Fallible<int, void*, int> has_info = library["rs2_supports_device_info"];
  Fallible<const char*, void*, int> info = library["rs2_get_device_info"];
  Fallible<int, void*> playback_status = library["rs2_playback_device_get_current_status"];
  Fallible<void*> new_config = library["rs2_create_config"];
  Release free_config = library["rs2_delete_config"];
  Fallible<void, void*, const char*> use_serial = library["rs2_config_enable_device"];
  Fallible<void, void*, const char*, int> use_file =
      library["rs2_config_enable_device_from_file_repeat_option"];
  /// Stream, index, width, height, format and frame rate. -1 is any index, and 0 any of the rest.
  Fallible<void, void*, int, int, int, int, int, int> use_stream =
      library["rs2_config_enable_stream"];
  Fallible<int, void*, void*> can_resolve = library["rs2_config_can_resolve"];
  Fallible<void*, void*> new_pipeline = library["rs2_create_pipeline"];
  Release free_pipeline = library["rs2_delete_pipeline"];
  Fallible<void*, void*, void*> start = library["rs2_pipeline_start_with_config"];
  Fallible<void, void*> stop = library["rs2_pipeline_stop"];
  Release free_started = library["rs2_delete_pipeline_profile"];
  Fallible<void*, void*> started_device = library["rs2_pipeline_profile_get_device"];
  Fallible<void*, void*> started_streams = library["rs2_pipeline_profile_get_streams"];
  Release free_streams = library["rs2_delete_stream_profiles_list"];
  Fallible<int, void*> stream_count = library["rs2_get_stream_profiles_count"];
  Fallible<void*, void*, int> stream_at = library["rs2_get_stream_profile"];
  Fallible<void, void*, int*, int*, int*, int*, int*> stream_data =
      library["rs2_get_stream_profile_data"];
  Fallible<void, void*, Intrinsics*> intrinsics = library["rs2_get_video_stream_intrinsics"];
  Fallible<void, void*, void*, Extrinsics*> extrinsics = library["rs2_get_extrinsics"];
  Fallible<void*, void*> sensors = library["rs2_query_sensors"];
  Release free_sensors = library["rs2_delete_sensor_list"];
  Fallible<int, void*> sensor_count = library["rs2_get_sensors_count"];
  Fallible<void*, void*, int> sensor_at = library["rs2_create_sensor"];
  Release free_sensor = library["rs2_delete_sensor"];
  Fallible<float, void*> depth_unit_m = library["rs2_get_depth_scale"];
  Fallible<int, void*, int> has_option = library["rs2_supports_option"];
  Fallible<void, void*, int, float> set_option = library["rs2_set_option"];
  Fallible<int, void*, void**, unsigned> wait = library["rs2_pipeline_try_wait_for_frames"];
  Fallible<int, void*> frame_count = library["rs2_embedded_frames_count"];
  Fallible<void*, void*, int> frame_at = library["rs2_extract_frame"];
  Release free_frame = library["rs2_release_frame"];
  Fallible<void*, void*> frame_stream = library["rs2_get_frame_stream_profile"];
  Fallible<double, void*> frame_time_ms = library["rs2_get_frame_timestamp"];
  Fallible<const char*, void*> frame_data = library["rs2_get_frame_data"];
  Fallible<int, void*> frame_size = library["rs2_get_frame_data_size"];
  Fallible<int, void*> frame_width = library["rs2_get_frame_width"];
  Fallible<int, void*> frame_height = library["rs2_get_frame_height"];
  Fallible<int, void*> frame_stride = library["rs2_get_frame_stride_in_bytes"];

  /// Calls a function, and throws its error.
  template <typename Function, typename... Arguments>
  auto operator()(Function function, Arguments... arguments) const {
    Failure* failure = nullptr;
    const auto check = [&] {
      if (!failure) return;
      const std::string why = printable(message(failure), 300);
      free_failure(failure);
      throw InputError("{}: librealsense says: {}\nCheck the camera's cable, or the file.", source,
                       why);
    };
    if constexpr (std::is_void_v<decltype(function(arguments..., &failure))>) {
      function(arguments..., &failure);
      check();
    } else {
      const auto result = function(arguments..., &failure);
      check();
      return result;
    }
  }

  /// Calls a function whose error does not matter. Its result is then 0.
  template <typename Function, typename... Arguments>
  auto attempt(Function function, Arguments... arguments) const {
    const auto forget = [this](Failure** failure) {
      if (*failure) free_failure(*failure);
    };
    Failure* failure = nullptr;
    const std::unique_ptr<Failure*, decltype(forget)> owner(&failure, forget);
    return function(arguments..., &failure);
  }

  /// The context does not search the network for cameras.
  [[nodiscard]] VendorHandle create_context() const {
    const int own = (*this)(version);
    return own_handle(new_context_with
                          ? (*this)(new_context_with, own, R"({"dds": {"enabled": false}})")
                          : (*this)(new_context, own),
                      free_context);
  }

  [[nodiscard]] std::string text(const VendorHandle& device, Info which) const {
    return (*this)(has_info, device.get(), which) != 0 ? (*this)(info, device.get(), which) : "";
  }

  [[nodiscard]] std::pair<int, int> kind_and_format(void* stream) const {
    std::array<int, 5> data{};
    (*this)(stream_data, stream, data.data(), &data[1], &data[2], &data[3], &data[4]);
    return {data[0], data[1]};
  }

  [[nodiscard]] std::vector<FoundCamera> cameras(const VendorHandle& context) const {
    const VendorHandle list = own_handle((*this)(devices, context.get()), free_devices);
    std::vector<FoundCamera> found;
    for (int i = 0; i < (*this)(device_count, list.get()); ++i) {
      // One that another program holds may not open.
      const VendorHandle device = own_handle(attempt(device_at, list.get(), i), free_device);
      if (device) found.push_back({text(device, kSerial), text(device, kName)});
    }
    return found;
  }
};

class RealSenseCamera final : public VendorDevice {
 public:
  RealSenseCamera(const SharedLibrary& library, const DeviceRequest& request)
      : VendorDevice(request), api_{library, request.source}, context_(api_.create_context()) {
    plays_file_ = request.names_file(".bag");
    pipeline_ = own_handle(api_(api_.new_pipeline, context_.get()), api_.free_pipeline);
    const VendorHandle config = plays_file_ ? file_config() : camera_config();
    started_ = own_handle(api_(api_.start, pipeline_.get(), config.get()), [this](void* started) {
      api_.attempt(api_.stop, pipeline_.get());
      api_.free_started(started);
    });
    device_ = own_handle(api_(api_.started_device, started_.get()), api_.free_device);
    model_ = api_.text(device_, Api::kName);
    serial_ = api_.text(device_, Api::kSerial);
    describe_streams();
    describe_sensors();
  }

  /// The camera would stay locked for the next program.
  ~RealSenseCamera() override {
    if (!is_locked_) return;
    for (const int option : {Api::kAutoExposure, Api::kAutoWhite}) {
      api_.attempt(api_.set_option, color_sensor_.get(), option, 1.0F);
    }
  }

  [[nodiscard]] bool can_lock_exposure() const override {
    return color_sensor_ && camera_.color && !plays_file_;
  }

  void lock_exposure(bool is_locked) override {
    if (!can_lock_exposure()) return;
    is_locked_ = is_locked;
    for (const int option : {Api::kAutoExposure, Api::kAutoWhite}) {
      api_(api_.set_option, color_sensor_.get(), option, is_locked ? 0.0F : 1.0F);
    }
  }

 private:
  using Api = RealSenseApi;

  [[nodiscard]] VendorHandle file_config() const {
    VendorHandle config = own_handle(api_(api_.new_config), api_.free_config);
    api_(api_.use_file, config.get(), request_.which.c_str(), 0);
    // Or depth is held back until there is colour.
    if (!request_.wants_color)
      api_(api_.use_stream, config.get(), Api::kDepth, -1, 0, 0, Api::kAny, 0);
    return config;
  }

  [[nodiscard]] VendorHandle camera_config() const {
    const std::vector<FoundCamera> cameras = api_.cameras(context_);
    const auto found = std::ranges::find_if(cameras, [&](const FoundCamera& camera) {
      return request_.which.empty() || camera.which == request_.which;
    });
    if (found == cameras.end()) fail_to_open();

    // Best first. Some models lack the first depth size, and some have no colour camera.
    std::vector<ImageSize> depths = {{848, 480}, {640, 480}};
    std::vector<ImageSize> colors = {{1280, 720}, {640, 480}, {}};
    if (request_.depth) depths = {*request_.depth};
    if (request_.color || !request_.wants_color) colors = {request_.color.value_or(ImageSize{})};
    for (const ImageSize& color : colors) {
      for (const ImageSize& depth : depths) {
        VendorHandle config = own_handle(api_(api_.new_config), api_.free_config);
        const auto use = [&](int stream, const ImageSize& size, int format) {
          api_(api_.use_stream, config.get(), stream, -1, size.width, size.height, format,
               request_.fps);
        };
        api_(api_.use_serial, config.get(), found->which.c_str());
        use(Api::kDepth, depth, Api::kZ16);
        if (color.width > 0) use(Api::kColor, color, Api::kRgb);
        if (api_(api_.can_resolve, config.get(), pipeline_.get()) != 0) return config;
      }
    }
    fail("the camera has no such mode.\nIs it on USB 3? rs-enumerate-devices lists its modes.");
  }

  /// The library projects by its three Brown-Conrady models as OpenCV does, but for terms of the
  /// second order.
  [[nodiscard]] Lens lens_of(void* stream) const {
    Api::Intrinsics own{};
    api_(api_.intrinsics, stream, &own);
    Lens lens{own.width, own.height, own.fx, own.fy, own.cx, own.cy};
    std::ranges::copy(own.distortion, lens.distortion.begin());
    if (!(std::min(lens.fx, lens.fy) > 0) || own.model == Api::kFTheta ||
        own.model == Api::kKannalaBrandt) {
      fail("a lens is a fisheye, or is not calibrated in this mode.\nChoose another mode.");
    }
    return lens;
  }

  void describe_streams() {
    const VendorHandle list =
        own_handle(api_(api_.started_streams, started_.get()), api_.free_streams);
    void* depth = nullptr;
    void* color = nullptr;
    for (int i = 0; i < api_(api_.stream_count, list.get()); ++i) {
      void* stream = api_(api_.stream_at, list.get(), i);
      const auto [kind, format] = api_.kind_and_format(stream);
      if (kind == Api::kDepth && format == Api::kZ16) depth = stream;
      if (kind == Api::kColor && request_.wants_color) color = stream;
    }
    if (!depth) fail("it has no depth stream.\nRecord with depth on, as Z16.");
    camera_.depth = lens_of(depth);
    if (!color) return;
    camera_.color = lens_of(color);
    Api::Extrinsics pose{};
    api_(api_.extrinsics, depth, color, &pose);
    camera_.color_from_depth.linear() = Eigen::Matrix3f(pose.columns.data()).cast<double>();
    camera_.color_from_depth.translation() = Eigen::Vector3f(pose.shift_m.data()).cast<double>();
  }

  void describe_sensors() {
    const VendorHandle list = own_handle(api_(api_.sensors, device_.get()), api_.free_sensors);
    float unit_m = 0;
    for (int i = 0; i < api_(api_.sensor_count, list.get()); ++i) {
      const VendorHandle sensor = own_handle(api_(api_.sensor_at, list.get(), i), api_.free_sensor);
      const float own_unit_m = api_.attempt(api_.depth_unit_m, sensor.get());
      if (own_unit_m > 0) unit_m = own_unit_m;
      // Where the depth sensor makes the colour, as in a D405, a lock would change the depth too.
      if (own_unit_m == 0 && api_(api_.has_option, sensor.get(), Api::kAutoWhite) != 0)
        color_sensor_ = sensor;
    }
    // Or colour slows down in a dim room.
    if (color_sensor_ && !plays_file_)
      api_.attempt(api_.set_option, color_sensor_.get(), Api::kExposureBeforeRate, 0.0F);
    if (!(unit_m > 0 && unit_m <= 0.05)) fail("it does not tell its depth unit.");
    // Without the digits that only a float's rounding put there.
    camera_.depth_unit_m = *parse_number(fmt::format("{:.6g}", unit_m));
  }

  /// Null if none came. The library tries to restart a camera that is gone, and then fails.
  [[nodiscard]] void* wait_for_set(int timeout_ms) const {
    void* got = nullptr;
    try {
      return api_(api_.wait, pipeline_.get(), &got, static_cast<unsigned>(timeout_ms)) != 0
                 ? got
                 : nullptr;
    } catch (const InputError&) {
      if (plays_file_) throw;
      fail_as_unplugged();
    }
  }

  bool poll(DeviceFrame& frame, int timeout_ms) override {
    const bool had_stopped =
        plays_file_ && api_(api_.playback_status, device_.get()) == Api::kStopped;
    void* got = wait_for_set(timeout_ms);
    if (got == nullptr) {
      has_ended_ = had_stopped;
      return false;
    }
    const VendorHandle set = own_handle(got, api_.free_frame);
    VendorHandle depth;
    VendorHandle color;
    for (int i = 0; i < api_(api_.frame_count, got); ++i) {
      const VendorHandle part = own_handle(api_(api_.frame_at, got, i), api_.free_frame);
      const int kind = api_.kind_and_format(api_(api_.frame_stream, part.get())).first;
      if (kind == Api::kDepth) depth = part;
      if (kind == Api::kColor && camera_.color) color = part;
    }
    if (!depth) return false;
    // When only colour is new, the pipeline repeats the depth.
    const std::int64_t time_us = std::llround(api_(api_.frame_time_ms, depth.get()) * 1000);
    const std::optional<std::int64_t> before_us = std::exchange(last_time_us_, time_us);
    if (before_us == time_us) return false;
    // The library restarts a camera that was plugged in again, which has then forgotten its lock.
    if (is_locked_ && before_us && std::abs(time_us - *before_us) > 1'000'000) lock_exposure(true);
    frame.images.timestamp_us = time_us;
    frame.images.depth = depth_of(raw_pixels(depth.get()));
    if (color && !is_stale(color.get(), time_us)) take_color(color.get(), frame);
    return true;
  }

  /// The pipeline repeats the last colour for as long as no other comes.
  [[nodiscard]] bool is_stale(void* color, std::int64_t depth_time_us) {
    const double time_ms = api_(api_.frame_time_ms, color);
    if (std::exchange(last_color_ms_, time_ms) != time_ms) color_came_us_ = depth_time_us;
    return !plays_file_ && depth_time_us - color_came_us_ > 2'000'000 / request_.fps;
  }

  [[nodiscard]] RawPixels raw_pixels(void* image) const {
    return {{api_(api_.frame_data, image), static_cast<std::size_t>(api_(api_.frame_size, image))},
            api_(api_.frame_width, image),
            api_(api_.frame_height, image),
            static_cast<std::size_t>(api_(api_.frame_stride, image))};
  }

  void take_color(void* image, DeviceFrame& frame) const {
    constexpr std::array<std::pair<int, std::string_view>, 6> kNames = {{{Api::kRgb, "rgb8"},
                                                                         {Api::kBgr, "bgr8"},
                                                                         {Api::kRgba, "rgba8"},
                                                                         {Api::kBgra, "bgra8"},
                                                                         {Api::kYuyv, "yuyv"},
                                                                         {Api::kUyvy, "uyvy"}}};
    const int format = api_.kind_and_format(api_(api_.frame_stream, image)).second;
    if (format == Api::kJpeg) {
      frame.jpeg = raw_pixels(image).bytes;
      return;
    }
    const auto* named = std::ranges::find(kNames, format, &std::pair<int, std::string_view>::first);
    if (named == kNames.end()) fail("its colour is raw.\nRecord it as RGB8, or give color=off.");
    frame.images.color = color_of(raw_pixels(image), named->second);
  }

  Api api_;
  VendorHandle context_;
  VendorHandle pipeline_;
  VendorHandle started_;
  VendorHandle device_;
  VendorHandle color_sensor_;
  std::optional<std::int64_t> last_time_us_;
  std::optional<double> last_color_ms_;
  /// By the depth's clock, which need not be the colour's.
  std::int64_t color_came_us_ = 0;
  bool is_locked_ = false;
};

std::vector<FoundCamera> list_realsense(const SharedLibrary& library) {
  const RealSenseApi api{library, "realsense"};
  return api.cameras(api.create_context());
}

/// Every minor version has a name of its own.
std::vector<std::string> realsense_files() {
  std::vector<std::string> files;
  for (int minor = 70; minor >= 50; --minor)
    files.push_back(fmt::format("librealsense2.so.2.{}", minor));
  files.emplace_back("librealsense2.so");
  return files;
}

}  // namespace

Driver realsense_driver() {
  return {.name = "realsense",
          .models = "RealSense D400, L500",
          .files = realsense_files(),
          .variable = "TELEMESH_REALSENSE",
          .install = "Install librealsense2 from its makers, or librealsense from conda-forge.",
          .settings = {"depth", "color", "fps"},
          .list = list_realsense,
          .open = open_vendor_device<RealSenseCamera>};
}

}  // namespace telemesh
