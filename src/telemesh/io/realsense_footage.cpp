#include "telemesh/io/realsense_footage.h"

#include <memory>

#include "telemesh/core/bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/statistics.h"
#include "telemesh/core/text.h"
#include "telemesh/io/ros_bag.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/raw_pixels.h"

namespace telemesh {
namespace {

/// Reads a std_msgs/Header.
std::int64_t take_ros_stamp_us(ByteReader& reader) {
  reader.read<std::uint32_t>();
  const std::int64_t seconds = reader.read<std::uint32_t>();
  const std::int64_t nanoseconds = reader.read<std::uint32_t>();
  reader.read_block();
  return seconds * 1'000'000 + (nanoseconds + 500) / 1000;
}

/// A sensor_msgs/Image. It borrows the message's bytes.
struct RosImage {
  explicit RosImage(std::string_view message) {
    ByteReader reader(message);
    stamp_us = take_ros_stamp_us(reader);
    pixels.height = reader.read<std::int32_t>();
    pixels.width = reader.read<std::int32_t>();
    encoding = reader.read_block();
    order = reader.read<std::uint8_t>() == 0 ? std::endian::little : std::endian::big;
    pixels.stride = reader.read<std::uint32_t>();
    pixels.bytes = reader.read_block();
    depth_unit_m = reader.read<float>();
  }

  std::int64_t stamp_us = 0;
  RawPixels pixels;
  std::string_view encoding;
  std::endian order = std::endian::little;
  /// Newer recorders append it. Else 0.
  float depth_unit_m = 0;
};

struct RealSenseImage {
  std::int64_t time_us = 0;
  std::int64_t arrival_us = 0;
  BagPlace place;
};

/// The messages of one stream, depth or colour.
struct RealSenseStream {
  std::vector<RealSenseImage> images;
  Lens lens;
  std::string unknown_model;
  /// The reference is one of the device's streams, the same for all.
  Eigen::Isometry3d stream_from_reference = Eigen::Isometry3d::Identity();
  float depth_unit_m = 0;
  std::int64_t unwrapped_us = 0;

  void add_image(const BagMessage& message) {
    const RosImage image(message.bytes);
    if (images.empty()) {
      lens.width = image.pixels.width;
      lens.height = image.pixels.height;
      depth_unit_m = image.depth_unit_m;
    } else {
      // The hardware's clock wraps after 71 minutes. The recorder's bridges the jump.
      const std::int64_t jump_us = image.stamp_us + unwrapped_us - images.back().time_us -
                                   (message.arrival_us - images.back().arrival_us);
      if (std::abs(jump_us) > 60'000'000) unwrapped_us -= jump_us;
    }
    images.push_back({image.stamp_us + unwrapped_us, message.arrival_us, message.place});
  }

  /// From a sensor_msgs/CameraInfo.
  void set_lens(ByteReader reader) {
    take_ros_stamp_us(reader);
    reader.read_bytes(8);
    const std::string_view model = reader.read_block();
    ByteReader terms(reader.read_bytes(sizeof(double) * reader.read<std::uint32_t>()));
    for (double& term : lens.distortion) term = terms.read<double>();
    std::array<double, 9> k{};
    for (double& entry : k) entry = reader.read<double>();
    const auto is_sane = [](double value) { return std::abs(value) < 1e6; };
    if (!std::ranges::all_of(k, is_sane) || !std::ranges::all_of(lens.distortion, is_sane)) return;
    lens.fx = std::min(k[0], k[4]) > 0 ? k[0] : 0;
    lens.fy = k[4];
    lens.cx = k[2];
    lens.cy = k[5];
    if (lens.is_distorted() && !model.ends_with("Brown Conrady")) {
      unknown_model = printable(model, 40);
      lens.fx = 0;
    }
  }

  /// From a geometry_msgs/Transform.
  void set_pose(ByteReader reader) {
    std::array<double, 7> v{};
    for (double& entry : v) entry = reader.read<double>();
    const Eigen::Vector3d shift(v[0], v[1], v[2]);
    const Eigen::Quaterniond turn(v[6], v[3], v[4], v[5]);
    if (!(std::abs(turn.norm() - 1) < 0.01 && shift.norm() < 1)) return;
    stream_from_reference = Eigen::Translation3d(shift) * turn.normalized();
  }

  /// How far the stream's clock is ahead of the recorder's.
  [[nodiscard]] std::int64_t lead_us() const {
    std::vector<std::int64_t> leads_us;
    leads_us.reserve(images.size());
    for (const RealSenseImage& image : images) leads_us.push_back(image.time_us - image.arrival_us);
    return median(std::move(leads_us));
  }
};

struct RealSenseDevice {
  RealSenseStream depth;
  RealSenseStream color;
  std::string serial;
  double depth_unit_m = 0;

  void add(const BagMessage& message) {
    const std::string_view topic = message.topic;
    const auto holds = [&](std::string_view part) { return topic.find(part) != topic.npos; };
    ByteReader reader(message.bytes);
    if (!topic.starts_with("/device_0/")) return;
    if (holds("/Depth_0/") || holds("/Color_0/")) {
      RealSenseStream& stream = holds("/Depth_0/") ? depth : color;
      if (topic.ends_with("/image/data")) stream.add_image(message);
      if (topic.ends_with("/info/camera_info")) stream.set_lens(reader);
      if (holds("/tf/")) stream.set_pose(reader);
    } else if (topic.ends_with("/option/Depth Units/value") ||
               topic.ends_with("/option/Depth_Units/value")) {
      depth_unit_m = reader.read<float>();
    } else if (topic == "/device_0/info" || topic.ends_with("/property")) {
      const std::string_view key = reader.read_block();
      const std::string_view value = reader.read_block();
      if (key == "Serial Number") serial = printable(value, 64);
      if (key == "Depth Units") depth_unit_m = parse_number(value).value_or(0);
    }
  }
};

double realsense_depth_unit_m(const RealSenseDevice& device, Footage& footage) {
  for (const double unit_m : {device.depth_unit_m, double{device.depth.depth_unit_m}}) {
    // Without the digits that only a float's rounding put there.
    if (unit_m > 0 && unit_m <= 0.05) return *parse_number(fmt::format("{:.6g}", unit_m));
  }
  footage.warnings.push_back(fmt::format(
      "{} does not give its depth unit. If that is not a millimetre, give --depth-unit.",
      footage.path.string()));
  return 0.001;
}

template <typename T>
T message_or_throw(Result<T> image, const InputFile& file, std::string_view kind,
                   std::size_t index) {
  if (image) return *std::move(image);
  throw InputError("{}: {} image {} {}.", file.path().string(), kind, index, image.error().message);
}

}  // namespace

Footage open_realsense_footage(const std::filesystem::path& path) {
  const auto file = std::make_shared<const InputFile>(path);
  RealSenseDevice device;
  const BagState state = scan_bag(*file, [&](const BagMessage& message) { device.add(message); });
  RealSenseStream& depth = device.depth;
  RealSenseStream& color = device.color;
  if (depth.images.empty() && (state.is_cut_off || state.damaged_chunks > 0)) {
    throw InputError("{} is cut off or damaged, and has no whole depth image.\nCopy it again.",
                     path.string());
  }
  if (depth.images.empty()) {
    throw InputError(
        "{} has no depth images under /device_0/sensor_N/Depth_0/image/data.\nRecord with the "
        "RealSense Viewer or SDK, with the depth stream on.",
        path.string());
  }

  Footage footage;
  footage.path = path;
  footage.kind = "RealSense recording";
  footage.serial = device.serial;
  footage.camera.depth = depth.lens;
  footage.camera.depth_unit_m = realsense_depth_unit_m(device, footage);
  if (!color.images.empty()) {
    footage.camera.color = color.lens;
    footage.camera.color_from_depth =
        color.stream_from_reference * depth.stream_from_reference.inverse();
    // The two sensors may stamp by different clocks. Then arrival is all that ties them.
    if (const std::int64_t apart_us = color.lead_us() - depth.lead_us();
        std::abs(apart_us) > 500'000) {
      for (RealSenseImage& image : color.images) image.time_us -= apart_us;
    }
  }
  footage.depth_times_us = sort_by_time(depth.images);
  footage.color_times_us = sort_by_time(color.images);
  for (const RealSenseStream* stream : {&depth, &color}) {
    if (stream->unknown_model.empty()) continue;
    footage.warnings.push_back(fmt::format("{} has a lens of the model \"{}\", which is not read.",
                                           path.string(), stream->unknown_model));
  }
  if (state.damaged_chunks > 0) {
    footage.warnings.push_back(fmt::format("{} is damaged in {}. The images there are lost.",
                                           path.string(), count_of(state.damaged_chunks, "chunk")));
  }
  if (state.is_cut_off) {
    footage.warnings.push_back(fmt::format("{} is cut off. It is read up to the cut: {}.",
                                           path.string(), count_of(depth.images.size(), "frame")));
  }
  footage.read_depth = [file, images = std::move(depth.images)](std::size_t i) {
    const std::string message = read_bag_message(*file, images[i].place);
    const RosImage image(message);
    if (image.encoding != "mono16" && image.encoding != "16UC1") {
      throw InputError("{}: depth image {} is coded as \"{}\". Record depth as Z16.",
                       file->path().string(), i, printable(image.encoding, 40));
    }
    return message_or_throw(unpack_depth(image.pixels, image.order), *file, "depth", i);
  };
  footage.read_color = [file, images = std::move(color.images)](std::size_t i) -> FootageColor {
    const std::string message = read_bag_message(*file, images[i].place);
    const RosImage image(message);
    if (image.encoding == "MJPEG") {
      return {message_or_throw(decode_jpeg(image.pixels.bytes, {}), *file, "colour", i),
              std::string(image.pixels.bytes)};
    }
    return {message_or_throw(unpack_color(image.pixels, image.encoding), *file, "colour", i)};
  };
  return footage;
}

}  // namespace telemesh
