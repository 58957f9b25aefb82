#include "telemesh/pipelines/calibration_report.h"

#include <fmt/format.h>

#include <numbers>

#include "telemesh/calibration/overlay.h"
#include "telemesh/pipelines/json_document.h"

namespace telemesh {
namespace {

struct PoseChange {
  double turn_deg = 0;
  double shift_mm = 0;
};

/// Nothing unless both poses are in one world.
std::optional<PoseChange> pose_change_of(const CalibrationReport& report, std::size_t camera) {
  const Camera& earlier = report.earlier[camera];
  if (!report.result.keeps_world || !earlier.world_from_depth) return std::nullopt;
  const Eigen::Isometry3d& pose = *report.result.cameras[camera].world_from_depth;
  if (pose.matrix() == earlier.world_from_depth->matrix()) return PoseChange();
  const Eigen::Isometry3d change = earlier.depth_from_world() * pose;
  return PoseChange{Eigen::AngleAxisd(change.linear()).angle() * 180 / std::numbers::pi,
                    1000 * change.translation().norm()};
}

std::string verdict_text(const CalibrationReport& report, std::size_t camera) {
  if (!report.result.fits[camera].fault.empty()) return "refused";
  const std::optional<PoseChange> change = pose_change_of(report, camera);
  if (!change) return "found";
  if (change->shift_mm == 0) return "kept";
  return fmt::format("moved by {:.1f} degrees and {:.0f} mm", change->turn_deg, change->shift_mm);
}

}  // namespace

std::string to_text(const CalibrationReport& report) {
  std::string text = "camera        colour    residual   overlap  conflict\n";
  for (std::size_t k = 0; k < report.result.cameras.size(); ++k) {
    const CameraFit& fit = report.result.fits[k];
    text +=
        fmt::format("{:<13} {:<8}{:>10}{:>8.0f} %{:>8.1f} %  {}\n", report.result.cameras[k].name,
                    overlay_color_name(k),
                    fit.overlap_share > 0 ? fmt::format("{:.1f} mm", 1000 * fit.residual_m) : "-",
                    100 * fit.overlap_share, 100 * fit.conflict_share, verdict_text(report, k));
  }
  if (!report.result.is_trusted()) return text;
  return text + fmt::format("Wrote {} and {}\n", report.rig.string(), report.picture.string());
}

std::string refusal_text(const CalibrationReport& report) {
  const CalibratedRig& result = report.result;
  std::string text = "The cameras could not be found for certain, so no rig was written.\n";
  for (std::size_t k = 0; k < result.fits.size(); ++k) {
    if (result.fits[k].fault.empty()) continue;
    text += fmt::format("{} {}.\n", result.cameras[k].name, result.fits[k].fault);
  }
  return text + fmt::format(
                    "{} shows the best attempt. Check the lenses and the synchronisation, and "
                    "record again so that neighbouring cameras see more of the same surface.",
                    report.picture.string());
}

std::string to_json(const CalibrationReport& report) {
  Json json = json_document("calibration");
  json["trusted"] = report.result.is_trusted();
  if (report.result.is_trusted()) json["output"] = report.rig.string();
  json["picture"] = report.picture.string();
  json["floor"] = report.result.has_floor;
  for (std::size_t k = 0; k < report.result.cameras.size(); ++k) {
    const CameraFit& fit = report.result.fits[k];
    Json camera = {{"name", report.result.cameras[k].name},
                   {"color", overlay_color_name(k)},
                   {"residual_mm", nullptr},
                   {"overlap", six_decimals(fit.overlap_share)},
                   {"conflict", six_decimals(fit.conflict_share)},
                   {"slack_deg", six_decimals(fit.slack_deg)}};
    if (fit.overlap_share > 0) camera["residual_mm"] = six_decimals(1000 * fit.residual_m);
    if (const std::optional<PoseChange> change = pose_change_of(report, k)) {
      camera["moved_deg"] = six_decimals(change->turn_deg);
      camera["moved_mm"] = six_decimals(change->shift_mm);
    }
    if (!fit.fault.empty()) camera["fault"] = fit.fault;
    json["cameras"].push_back(camera);
  }
  return dump_document(json);
}

}  // namespace telemesh
