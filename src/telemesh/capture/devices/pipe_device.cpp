#include "telemesh/capture/devices/pipe_device.h"

#include <nlohmann/json.hpp>

#include "telemesh/capture/devices/damaged_colors.h"
#include "telemesh/capture/devices/pipe_bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/raw_pixels.h"

namespace telemesh {
namespace {

constexpr std::string_view kPipeMagic = "telemesh-pipe";
constexpr int kPipeVersion = 1;
constexpr std::size_t kLongestPipeLine = 128;
constexpr std::size_t kLongestCameraLine = 8192;
constexpr std::size_t kMostPipePixels = std::size_t{1} << 24;

/// Bytes a pixel. JPEG has no fixed number.
constexpr std::array<std::pair<std::string_view, std::size_t>, 5> kPipeColorFormats = {
    {{"rgb8", 3}, {"bgr8", 3}, {"bgra8", 4}, {"yuy2", 2}, {"jpeg", 0}}};

std::size_t pixels_of(const Lens& lens) {
  return static_cast<std::size_t>(lens.width) * lens.height;
}

std::vector<std::string> words_of(std::string_view line) {
  std::string spaced = to_lower(trim(line));
  std::ranges::replace(spaced, '\t', ' ');
  std::vector<std::string> words;
  for (const std::string_view word : split(spaced, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

void check_pipe_version(std::string_view line, const std::string& name) {
  const std::vector<std::string> words = words_of(normalize_text(line));
  const std::int64_t version = words.size() == 2 ? parse_integer(words[1]).value_or(0) : 0;
  if (version < 1 || words[0] != kPipeMagic) {
    throw InputError(
        "{} starts with \"{}\", not with the line \"{} {}\".\nWrite only frames to it, and "
        "messages to stderr: see docs/devices.md.",
        name, printable(trim(line), 40), kPipeMagic, kPipeVersion);
  }
  if (version > kPipeVersion) {
    throw InputError("{} has version {}, but this telemesh reads up to {}. Update telemesh.", name,
                     version, kPipeVersion);
  }
}

Camera parse_pipe_camera(std::string_view line, const std::string& name) {
  const auto refusal = [&](std::string_view why) {
    return InputError(
        "{}: line 2 {}.\nIt must be the camera as in rig.json, on one line of at most {} bytes.",
        name, printable(why, 200), kLongestCameraLine);
  };
  nlohmann::json entry;
  try {
    entry = nlohmann::json::parse(line);
  } catch (const nlohmann::json::exception& error) {
    const std::string_view what = error.what();
    throw refusal(fmt::format("is not JSON: {}", what.substr(what.find(": ") + 2)));
  }
  if (!entry.is_object() || entry["depth"].is_null()) throw refusal("has no \"depth\"");
  const bool has_name = !entry["name"].is_null();
  if (!has_name) entry["name"] = "the camera";
  const std::string rig =
      fmt::format(R"({{"format": "telemesh-rig", "version": 1, "cameras": [{}]}})", entry.dump());
  Camera camera = parse_rig(rig, name).cameras.front();
  if (!has_name) camera.name.clear();
  if (std::max(pixels_of(camera.depth), pixels_of(camera.color_lens())) > kMostPipePixels) {
    throw InputError("{}: the camera's images have over {} pixels. Choose a smaller mode.", name,
                     kMostPipePixels);
  }
  return camera;
}

/// Whether it starts and ends as a JPEG does. Some cameras pad theirs with zeros.
bool has_jpeg_ends(std::string_view bytes) {
  return is_jpeg(bytes) && bytes.substr(0, bytes.find_last_not_of('\0') + 1).ends_with("\xFF\xD9");
}

struct PipeFrameLine {
  std::int64_t timestamp_us = 0;
  /// Empty without colour.
  std::string color_format;
  std::size_t color_bytes = 0;
};

class PipeDevice final : public Device {
 public:
  explicit PipeDevice(const std::optional<std::string>& path) : bytes_(path) {
    check_pipe_version(opening_line(kLongestPipeLine), bytes_.name());
    camera_ = parse_pipe_camera(opening_line(kLongestCameraLine), bytes_.name());
  }

  [[nodiscard]] std::string description() const override { return "frames from " + bytes_.name(); }
  [[nodiscard]] const Camera& camera() const override { return camera_; }
  [[nodiscard]] bool has_ended() const override { return bytes_.is_closed(); }

  bool read(DeviceFrame& frame, std::chrono::milliseconds timeout) override {
    const PipeBytes::Deadline deadline =
        std::chrono::steady_clock::now() +
        std::min<std::chrono::milliseconds>(timeout, std::chrono::hours(24));
    while (!line_) {
      const std::optional<std::string_view> text = bytes_.take_line(kLongestPipeLine, deadline);
      if (!text) return no_frame();
      if (!trim(*text).empty()) line_ = parse_frame_line(*text);
      if (!line_ && std::chrono::steady_clock::now() > deadline) return false;
    }
    const auto body = bytes_.take(depth_bytes() + line_->color_bytes, deadline);
    if (!body) return no_frame();
    unpack_frame(*std::exchange(line_, std::nullopt), *body, frame);
    ++index_;
    return true;
  }

 private:
  [[nodiscard]] bool no_frame() const {
    if (has_ended()) damaged_.finish();
    return false;
  }

  [[nodiscard]] std::size_t depth_bytes() const { return 2 * pixels_of(camera_.depth); }
  [[nodiscard]] std::string where() const {
    return fmt::format("{}, frame {}", bytes_.name(), index_);
  }

  std::string opening_line(std::size_t longest) {
    if (const auto line = bytes_.take_line(longest, PipeBytes::Deadline::max())) {
      return std::string(*line);
    }
    if (!bytes_.is_closed()) throw InputError("The wait for {} was interrupted.", bytes_.name());
    if (const auto rest = bytes_.take(bytes_.waiting().size(), {}); !rest->empty()) {
      return std::string(*rest);
    }
    throw InputError(
        "{} closed before it described its camera.\nDid the program that writes to it fail?",
        bytes_.name());
  }

  [[nodiscard]] PipeFrameLine parse_frame_line(std::string_view text) const {
    const std::vector<std::string> words = words_of(text);
    if ((words.size() != 2 && words.size() != 4) || words[0] != "frame" || !text.ends_with('\n')) {
      throw InputError(
          "{} starts with \"{}\", not with the line \"frame TIMESTAMP_US [FORMAT BYTES]\".\nIs "
          "each "
          "depth image {} bytes, two a pixel, and is nothing else written?",
          where(), printable(trim(text), 40), depth_bytes());
    }
    const std::optional<std::int64_t> time_us = parse_integer(words[1]);
    if (!time_us || std::abs(static_cast<double>(*time_us)) > 9e15) {
      throw InputError("{} has the timestamp {}. Give a whole number of microseconds.", where(),
                       printable(words[1], 40));
    }
    if (words.size() == 2) return {*time_us, {}, 0};
    return {*time_us, words[2], checked_color_bytes(words[2], words[3])};
  }

  [[nodiscard]] std::size_t checked_color_bytes(std::string_view format,
                                                std::string_view count) const {
    const Lens& lens = camera_.color_lens();
    const auto bytes = static_cast<std::size_t>(parse_integer(count).value_or(0));
    for (const auto& [name, pixel_bytes] : kPipeColorFormats) {
      if (name != format) continue;
      const std::size_t most = 4 * pixels_of(lens) + 65536;
      const std::size_t exact = pixel_bytes * pixels_of(lens);
      if (bytes > 0 && (exact > 0 ? bytes == exact : bytes <= most)) return bytes;
      throw InputError(
          "{} gives {} bytes of colour, but {}x{} pixels of {} take {}{}.\nDoes the camera's line "
          "give \"color\" the right size?",
          where(), printable(count, 40), lens.width, lens.height, name, exact > 0 ? "" : "1 to ",
          exact > 0 ? exact : most);
    }
    throw InputError("{} has colour as \"{}\". Give rgb8, bgr8, bgra8, yuy2 or jpeg.", where(),
                     printable(format, 40));
  }

  void unpack_frame(const PipeFrameLine& line, std::string_view body, DeviceFrame& frame) {
    const Lens& lens = camera_.color_lens();
    const std::string_view color = body.substr(depth_bytes());
    frame.images.timestamp_us = line.timestamp_us;
    frame.images.depth.resize(camera_.depth.width, camera_.depth.height);
    std::memcpy(frame.images.depth.row(0), body.data(), depth_bytes());
    frame.images.color.resize(0, 0);
    frame.images.mask.resize(0, 0);
    frame.jpeg.clear();
    if (line.color_format == "jpeg") {
      if (accept_jpeg(color)) frame.jpeg = color;
    } else if (!color.empty()) {
      frame.images.color = value_or_throw(
          unpack_color({color, lens.width, lens.height}, line.color_format), where() + "'s colour");
    }
  }

  /// Decoding every one would cost what passing them on is meant to save.
  bool accept_jpeg(std::string_view jpeg) {
    if (damaged_.was_last_good() && has_jpeg_ends(jpeg)) return true;
    const Result<ColorImage> image = decode_jpeg(jpeg, {});
    const Lens& lens = camera_.color_lens();
    if (!image) {
      damaged_.add_bad(fmt::format("{}'s colour {}.", where(), image.error().message));
    } else if (image->width() != lens.width || image->height() != lens.height) {
      damaged_.add_bad(
          fmt::format("{} has a JPEG of {}x{}, but the camera's line gives colour {}x{}.", where(),
                      image->width(), image->height(), lens.width, lens.height));
    } else {
      damaged_.add_good();
    }
    return damaged_.was_last_good();
  }

  PipeBytes bytes_;
  Camera camera_;
  /// Of the frame whose images have not all come.
  std::optional<PipeFrameLine> line_;
  std::size_t index_ = 0;
  DamagedColors damaged_;
};

}  // namespace

std::unique_ptr<Device> open_pipe_device(const std::optional<std::string>& path) {
  return std::make_unique<PipeDevice>(path);
}

}  // namespace telemesh
