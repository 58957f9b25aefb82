#pragma once

// Writes files as the vendors' recorders do, from the formats' descriptions.

#include <fmt/format.h>

#include <string>
#include <vector>

#include "telemesh/core/bytes.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

inline std::string big_endian_bytes(std::uint64_t value, int count) {
  std::string bytes;
  for (int i = count - 1; i >= 0; --i) bytes += static_cast<char>(value >> 8 * i);
  return bytes;
}

inline std::string ebml(std::uint32_t id, const std::string& body) {
  return big_endian_bytes(id, (std::bit_width(id) + 7) / 8) +
         big_endian_bytes(body.size() | 1U << 28, 4) + body;
}

inline std::string ebml_number(std::uint32_t id, std::uint64_t value) {
  return ebml(id, big_endian_bytes(value, 8));
}

/// Both lenses are centred, with a focal length of half the sensor's width.
inline std::string azure_calibration_text(int color_sensor_height = 3072) {
  return fmt::format(R"({{"CalibrationInformation": {{"Cameras": [
    {{"Location": "CALIBRATION_CameraLocationD0", "MetricRadius": 0, "Intrinsics": {{
      "ModelType": "CALIBRATION_LensDistortionModelRational6KT",
      "ModelParameters": [0.5, 0.5, 0.5, 0.5, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.007, 0.008, 0.002, 0.001]}}}},
    {{"Location": "CALIBRATION_CameraLocationPV0", "SensorWidth": 4096, "SensorHeight": {},
      "Rt": {{"Rotation": [0, -1, 0, 1, 0, 0, 0, 0, 1], "Translation": [-0.032, 0, 0]}},
      "Intrinsics": {{"ModelType": "CALIBRATION_LensDistortionModelBrownConrady",
      "ModelParameters": [0.5, 0.5, 0.5, {}, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]}}}}]}}}})",
                     color_sensor_height, 2048.0 / color_sensor_height);
}

struct AzureCapture {
  std::int64_t time_us = 0;
  /// Of every pixel. 0 is a capture without depth.
  std::uint16_t depth_mm = 0;
  std::string color = {};
};

struct AzureFile {
  std::vector<AzureCapture> captures;
  std::string color_format = "MJPG";
  std::string depth_format = "b16g";
  std::int64_t start_ns = 0;
  std::string wiring = "STANDALONE";

  /// Depth is 320x288, and colour 1280x720.
  [[nodiscard]] std::string bytes() const {
    const auto track = [](int number, const std::string& name, const std::string& format, int width,
                          int height) {
      return ebml(0xAE, ebml_number(0xD7, number) + ebml(0x536E, name) +
                            ebml(0x86, "V_MS/VFW/FOURCC") +
                            ebml(0x63A2, std::string(16, '\0') + format + std::string(20, '\0')) +
                            ebml(0xE0, ebml_number(0xB0, width) + ebml_number(0xBA, height)));
    };
    const auto tag = [](const std::string& name, const std::string& value) {
      return ebml(0x7373, ebml(0x67C8, ebml(0x45A3, name) + ebml(0x4487, value)));
    };
    std::string body =
        ebml(0x1549A966, ebml_number(0x2AD7B1, 1000)) +
        ebml(0x1654AE6B, track(1, "COLOR", color_format, 1280, 720) +
                             track(2, "DEPTH", depth_format, 320, 288)) +
        ebml(0x1941A469, ebml(0x61A7, ebml(0x466E, "calibration.json") +
                                          ebml(0x465C, azure_calibration_text() + '\0'))) +
        ebml(0x1254C367, tag("K4A_START_OFFSET_NS", std::to_string(start_ns)) +
                             tag("K4A_WIRED_SYNC_MODE", wiring));
    for (const AzureCapture& capture : captures) {
      std::string cluster = ebml_number(0xE7, capture.time_us);
      if (!capture.color.empty())
        cluster += ebml(0xA3, big_endian_bytes(0x81000080, 4) + capture.color);
      std::string pixel = big_endian_bytes(capture.depth_mm, 2);
      if (depth_format != "b16g") std::swap(pixel[0], pixel[1]);
      std::string block = big_endian_bytes(0x82000000, 4);
      for (int i = 0; i < 320 * 288; ++i) block += pixel;
      if (capture.depth_mm > 0) cluster += ebml(0xA0, ebml(0xA1, block));
      body += ebml(0x1F43B675, cluster);
    }
    return ebml(0x1A45DFA3, ebml(0x4282, "matroska")) + ebml(0x18538067, body);
  }
};

/// A bag with one plain chunk.
class BagFile {
 public:
  template <typename... Values>
  static std::string pack(const Values&... values) {
    std::string bytes;
    ByteWriter writer(bytes);
    const auto add = [&]<typename T>(const T& value) {
      if constexpr (std::is_arithmetic_v<T>) {
        writer.write<T>(value);
      } else {
        writer.write_block(value);
      }
    };
    (add(values), ...);
    return bytes;
  }

  void add(const std::string& topic, std::int64_t arrival_us, const std::string& message) {
    const std::string connection = "conn=" + pack(connections_++);
    chunk_ += pack(pack("op=\7", connection, "topic=/device_0/" + topic), "");
    chunk_ += pack(pack("op=\2", connection, "time=" + stamp(arrival_us)), message);
  }

  /// 4x2 pixels.
  void add_image(const std::string& stream, std::int64_t arrival_us, std::int64_t stamp_us,
                 const std::string& encoding, const std::string& pixel) {
    std::string row = pixel + pixel + pixel + pixel + "pad";
    add(stream + "/image/data", arrival_us,
        pack(0) + stamp(stamp_us) +
            pack("0", 2, 4, encoding, std::uint8_t{0}, static_cast<int>(row.size()), row + row));
  }

  void add_lens(const std::string& stream, double focal_px) {
    add(stream + "/info/camera_info", 0,
        pack(0, 0, 0, "", 2, 4, "Brown Conrady", 5, 0.1, 0.2, 0.3, 0.4, 0.5) +
            pack(focal_px, 0.0, 1.5, 0.0, focal_px, 0.5, 0.0, 0.0, 1.0));
  }

  [[nodiscard]] std::string bytes() const {
    return "#ROSBAG V2.0\n" + pack(pack("op=\3", "index_pos=" + pack(std::uint64_t{1})), "") +
           pack(pack("op=\5", "compression=none"), chunk_);
  }

 private:
  static std::string stamp(std::int64_t us) {
    return pack(static_cast<int>(us / 1'000'000), static_cast<int>(us % 1'000'000 * 1000));
  }

  std::string chunk_;
  int connections_ = 0;
};

}  // namespace telemesh
