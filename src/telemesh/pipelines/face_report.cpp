#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/scan_face.h"

namespace telemesh {

std::string to_text(const FaceReport& report) {
  std::string text = fmt::format(
      "{}: a face of {:.0f} by {:.0f} mm{}, from {} of {}, at {:.2f} m and through a turn of "
      "{:.0f} "
      "degrees.\n",
      report.output.string(), 1000 * report.size_m.x(), 1000 * report.size_m.y(),
      report.has_color ? "" : " without colour", report.used_frames,
      count_of(report.frames, "frame"), report.distance_m, report.turn_deg);
  if (!report.head_joint.empty()) {
    text += fmt::format("It follows the bone {}, at {:.2f} times its size.\n",
                        printable(report.head_joint, 80), report.scale);
  }
  if (!report.preview.empty()) text += fmt::format("{} shows it.\n", report.preview.string());
  return text;
}

std::string to_json(const FaceReport& report) {
  Json json = json_document("face-report");
  json.update({{"output", report.output.string()},
               {"frames", report.frames},
               {"used_frames", report.used_frames},
               {"faces", report.faces},
               {"distance_m", six_decimals(report.distance_m)},
               {"turn_deg", six_decimals(report.turn_deg)},
               {"size_m", json_of(report.size_m)},
               {"landmarks",
                {{"nasion", json_of(report.landmarks.nasion)},
                 {"nose_tip", json_of(report.landmarks.nose_tip)},
                 {"chin", json_of(report.landmarks.chin)}}},
               {"has_color", report.has_color},
               {"work_ms", six_decimals(report.work_ms)}});
  if (!report.head_joint.empty())
    json.update({{"head_joint", report.head_joint}, {"scale", six_decimals(report.scale)}});
  return dump_document(json);
}

}  // namespace telemesh
