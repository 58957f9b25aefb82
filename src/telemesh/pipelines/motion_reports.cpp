#include "telemesh/pipelines/motion_reports.h"

#include <fmt/format.h>

#include <algorithm>

#include "telemesh/core/statistics.h"
#include "telemesh/core/text.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/retarget_motion.h"
#include "telemesh/pipelines/track_take.h"

namespace telemesh {
namespace {

/// In the order of Physique::measures().
constexpr std::array<const char*, Physique::measures().size()> kMeasureKeys = {
    "trunk_m", "neck_m",  "shoulder_width_m", "hip_width_m", "upper_arm_m",   "forearm_m",
    "hand_m",  "thigh_m", "shin_m",           "foot_m",      "ankle_height_m"};

double median_frame_ms(const TrackReport& report, double TrackReport::Frame::* stage) {
  std::vector<double> times_ms(report.frames.size());
  std::ranges::transform(report.frames, times_ms.begin(), stage);
  return times_ms.empty() ? 0 : median(times_ms);
}

std::string_view tracking_method_name(const TrackReport& report) {
  return kTrackingMethodNames[static_cast<std::size_t>(report.method)];
}

}  // namespace

std::string to_json(const TrackReport& report) {
  Json json = json_document("track-report");
  json.update({{"source", report.source}, {"method", tracking_method_name(report)}});
  for (const char* list : {"outputs", "people", "frames", "skipped"}) json[list] = Json::array();
  for (const std::filesystem::path& file : report.files) json["outputs"].push_back(file.string());
  for (const TrackReport::Person& person : report.people) {
    Json own = {{"person", person.number},
                {"frames", person.frames},
                {"mean_confidence", six_decimals(person.mean_confidence)},
                {"height_m", six_decimals(person.physique.height_m())}};
    for (std::size_t m = 0; m < kMeasureKeys.size(); ++m)
      own[kMeasureKeys[m]] = six_decimals(person.physique.*Physique::measures()[m]);
    json["people"].push_back(own);
  }
  for (const TrackReport::Frame& frame : report.frames) {
    json["frames"].push_back({{"frame", frame.number},
                              {"people", frame.people},
                              {"geometry_ms", six_decimals(frame.geometry_ms)},
                              {"tracking_ms", six_decimals(frame.tracking_ms)}});
  }
  for (const SkippedFrame& frame : report.skipped)
    json["skipped"].push_back({{"frame", frame.number}, {"reason", frame.reason}});
  return dump_document(json);
}

std::string to_text(const TrackReport& report) {
  std::string text = fmt::format(
      "{} tracked by {}: {:.1f} ms each, on top of {:.1f} ms of reconstruction (medians)\n",
      count_of(report.frames.size(), "frame"), tracking_method_name(report),
      median_frame_ms(report, &TrackReport::Frame::tracking_ms),
      median_frame_ms(report, &TrackReport::Frame::geometry_ms));
  for (const TrackReport::Person& person : report.people) {
    text += fmt::format("person {}: {}, about {:.2f} m tall, mean confidence {:.2f}\n",
                        person.number, count_of(person.frames, "frame"), person.physique.height_m(),
                        person.mean_confidence);
  }
  if (const auto empty = std::ranges::count(report.frames, 0U, &TrackReport::Frame::people);
      empty > 0)
    text += fmt::format("nobody in {}\n", count_of(static_cast<std::size_t>(empty), "frame"));
  for (const std::filesystem::path& file : report.files)
    text += fmt::format("wrote {}\n", file.string());
  return text;
}

std::string to_json(const RetargetReport& report) {
  Json json = json_document("retarget-report");
  json.update({{"output", report.output.string()},
               {"frames", report.frames},
               {"duration_s", six_decimals(report.duration_s)},
               {"limb_error_deg", six_decimals(report.limb_error_deg)},
               {"loose_sliding_m_per_s", six_decimals(report.loose_sliding_m_per_s)},
               {"sliding_m_per_s", six_decimals(report.sliding_m_per_s)},
               {"drives", Json::object()}});
  for (const RetargetReport::Link& link : report.mapping) {
    for (const std::string& target : link.targets) json["drives"][link.source].push_back(target);
  }
  return dump_document(json);
}

std::string to_text(const RetargetReport& report) {
  std::size_t width = 6;
  for (const RetargetReport::Link& link : report.mapping)
    width = std::max(width, link.source.size());
  std::string text = fmt::format("{:<17}{:<{}}    character\n", "part", "motion", width);
  for (const RetargetReport::Link& link : report.mapping) {
    text += fmt::format("{:<17}{:<{}} -> {}\n", link.part, link.source, width,
                        fmt::join(link.targets, ", "));
  }
  return text +
         fmt::format(
             "Limbs point within {:.1f} degrees of the motion's. Planted feet move {:.0f} mm "
             "a second ({:.0f} when not held).\n{}: {}, {:.2f} s\n",
             report.limb_error_deg, 1000 * report.sliding_m_per_s,
             1000 * report.loose_sliding_m_per_s, report.output.string(),
             count_of(report.frames, "frame"), report.duration_s);
}

}  // namespace telemesh
