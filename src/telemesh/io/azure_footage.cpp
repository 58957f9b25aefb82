#include "telemesh/io/azure_footage.h"

#include <memory>

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/azure_calibration.h"
#include "telemesh/io/matroska_footage.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/raw_pixels.h"

namespace telemesh {
namespace {

/// Lenses that the file does not give are left with a size alone.
Camera azure_camera(MatroskaIndex& index, const MatroskaTrack& depth, const MatroskaTrack& color,
                    const std::string& where) {
  const std::string& named = index.tags["K4A_CALIBRATION_FILE"];
  const std::string& json = index.attachments[named.empty() ? "calibration.json" : named];
  const std::string_view depth_mode = azure_depth_mode_of(depth.width, depth.height);
  Camera camera;
  camera.depth = {depth.width, depth.height};
  if (!json.empty() && !depth_mode.empty()) {
    camera = parse_azure_calibration(
        json, depth_mode,
        color.blocks.empty() ? "" : azure_color_mode_of(color.width, color.height),
        where + ": its calibration.json");
  }
  if (!color.blocks.empty() && !camera.color) camera.color = Lens{color.width, color.height};
  return camera;
}

}  // namespace

Footage open_azure_footage(const std::filesystem::path& path) {
  const auto file = std::make_shared<const InputFile>(path);
  MatroskaIndex index = index_matroska(*file);
  const std::int64_t start_us = parse_integer(index.tags["K4A_START_OFFSET_NS"]).value_or(0) / 1000;
  MatroskaTrack depth = take_track(index, "DEPTH", start_us);
  MatroskaTrack color = take_track(index, "COLOR", start_us);
  if (depth.blocks.empty() && index.is_cut_off) {
    throw InputError("{} is cut off before its first depth image.\nCopy it again.", path.string());
  }
  if (depth.blocks.empty()) {
    throw InputError(
        "{} has no depth images: it needs a track titled DEPTH.\nRecord with k4arecorder, in a "
        "depth mode other than OFF and PASSIVE_IR.",
        path.string());
  }
  // Early recorders labelled their little-endian depth as YUY2.
  if (depth.fourcc != "b16g" && depth.fourcc != "YUY2") {
    throw InputError("{}: its depth is coded as \"{}\", not b16g.\nGive the recorder's own file.",
                     path.string(), printable(depth.fourcc, 40));
  }

  Footage footage;
  footage.path = path;
  footage.kind = "Azure Kinect recording";
  footage.serial = printable(index.tags["K4A_DEVICE_SERIAL_NUMBER"], 64);
  const std::string& wiring = index.tags["K4A_WIRED_SYNC_MODE"];
  footage.is_wired = wiring == "MASTER" || wiring == "SUBORDINATE";
  footage.camera = azure_camera(index, depth, color, path.string());
  footage.depth_times_us = sort_by_time(depth.blocks);
  footage.color_times_us = sort_by_time(color.blocks);
  warn_of_lost_frames(index, footage);
  footage.read_depth = [file, track = std::move(depth)](std::size_t i) {
    const std::string bytes = read_block(*file, track, i);
    const std::endian order = track.fourcc == "b16g" ? std::endian::big : std::endian::little;
    return block_or_throw(unpack_depth({bytes, track.width, track.height}, order), *file, track, i);
  };
  footage.read_color = [file, track = std::move(color)](std::size_t i) -> FootageColor {
    std::string bytes = read_block(*file, track, i);
    if (track.fourcc == "MJPG") {
      return {block_or_throw(decode_jpeg(bytes, {}), *file, track, i), std::move(bytes)};
    }
    return {block_or_throw(unpack_color({bytes, track.width, track.height}, track.fourcc), *file,
                           track, i)};
  };
  return footage;
}

}  // namespace telemesh
