#include "telemesh/pipelines/import_documents.h"

#include <fmt/format.h>

#include "telemesh/core/text.h"
#include "telemesh/pipelines/json_document.h"

namespace telemesh {
namespace {

double as_ms(std::int64_t us) { return static_cast<double>(us) / 1000; }

std::string_view sync_name(const ImportedCamera& camera) {
  return kSyncMethodNames[static_cast<std::size_t>(camera.clock.method)];
}

std::string imported_camera_text(const ImportedCamera& one, bool is_first) {
  const Camera& camera = one.camera;
  std::string text = fmt::format("{}: {}, {}\n  depth {}x{}", camera.name, one.source.string(),
                                 one.kind, camera.depth.width, camera.depth.height);
  if (one.median_depth_m) text += fmt::format(", median {:.0f} mm", 1000 * *one.median_depth_m);
  text +=
      one.without_color == one.written
          ? "; no colour"
          : fmt::format("; colour {}x{}", camera.color_lens().width, camera.color_lens().height);
  text += fmt::format("\n  {} of {}, {} dropped", one.written,
                      count_of(one.timing.recorded, "frame"), one.timing.dropped);
  if (one.without_color > 0 && one.without_color < one.written)
    text += fmt::format(", {} without colour", one.without_color);
  if (!is_first) {
    text +=
        fmt::format("\n  clock {:+.2f} ms and {:+.0f} ppm by {}; skew {:+.1f} ms, at most {:.1f}",
                    as_ms(camera.clock_offset_us), one.clock.take_from_camera.drift_ppm,
                    sync_name(one), as_ms(one.timing.skew_us), as_ms(one.timing.largest_skew_us));
  }
  return text + "\n";
}

}  // namespace

std::string to_text(const ImportReport& report) {
  std::string text = fmt::format(
      "{}: {} from {}, {:.2f} s\n", report.output.string(), count_of(report.frames, "frame"),
      count_of(report.cameras.size(), "camera"), as_ms(report.duration_us) / 1000);
  bool is_calibrated = true;
  for (const ImportedCamera& one : report.cameras) {
    text += imported_camera_text(one, &one == report.cameras.data());
    is_calibrated = is_calibrated && one.camera.world_from_depth;
  }
  if (report.cameras.size() > 1) {
    text += fmt::format("A frame's images are {:.1f} ms apart, at most {:.1f}.\n",
                        as_ms(report.median_spread_us), as_ms(report.largest_spread_us));
  }
  if (report.sound_start_us) {
    text +=
        fmt::format("The sound file starts at {:+.4f} s.\n", as_ms(*report.sound_start_us) / 1000);
  }
  if (!is_calibrated) text += "The cameras have no poses yet: see \"telemesh calibrate --help\".\n";
  return text;
}

std::string to_json(const ImportReport& report) {
  Json json = json_document("import");
  json["output"] = report.output.string();
  json["frames"] = report.frames;
  json["duration_s"] = as_ms(report.duration_us) / 1000;
  json["median_spread_us"] = report.median_spread_us;
  json["largest_spread_us"] = report.largest_spread_us;
  if (report.sound_start_us) json["sound_start_us"] = *report.sound_start_us;
  for (const ImportedCamera& one : report.cameras) {
    Json& camera = json["cameras"].emplace_back();
    camera["name"] = one.camera.name;
    camera["source"] = one.source.string();
    camera["kind"] = one.kind;
    camera["calibrated"] = one.camera.world_from_depth.has_value();
    if (one.median_depth_m) camera["median_depth_m"] = six_decimals(*one.median_depth_m);
    camera["recorded"] = one.timing.recorded;
    camera["frames"] = one.written;
    camera["dropped"] = one.timing.dropped;
    camera["damaged"] = one.damaged;
    camera["without_color"] = one.without_color;
    camera["sync"] = sync_name(one);
    camera["clock_offset_us"] = one.camera.clock_offset_us;
    camera["drift_ppm"] = six_decimals(one.clock.take_from_camera.drift_ppm);
    camera["skew_us"] = one.timing.skew_us;
    camera["largest_skew_us"] = one.timing.largest_skew_us;
  }
  return dump_document(json);
}

}  // namespace telemesh
