#include "telemesh/pipelines/cut_reports.h"

#include <fmt/format.h>

#include "telemesh/core/text.h"
#include "telemesh/pipelines/cut_clips.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/match_clips.h"

namespace telemesh {

namespace {

Json json_of_match(const NumberedMatch& match) {
  return {{"frame_a", match.frame_a},
          {"frame_b", match.frame_b},
          {"distance", six_decimals(match.distance_m)},
          {"yaw_deg", six_decimals(match.yaw_deg)}};
}

Json json_of_cut(const CutReport::TakenCut& cut) {
  Json json = {{"from_clip", cut.from_clip},
               {"from_frame", cut.from_frame},
               {"to_clip", cut.to_clip},
               {"to_frame", cut.to_frame},
               {"distance", six_decimals(cut.distance_m)},
               {"yaw_deg", six_decimals(cut.yaw_deg)}};
  if (cut.look) {
    json["surface_distance"] = six_decimals(cut.look->surface_m);
    json["color_difference"] = six_decimals(cut.look->color);
  }
  return json;
}

std::string text_of_matches(const MatchReport& report) {
  constexpr std::size_t kShown = 5;
  const std::size_t count = report.matches.size();
  std::string text = fmt::format(
      "{} {} under {:g} m, over {} joints at {:.4g} frames a second:\n"
      "  frame A  frame B  distance      yaw\n",
      count, count == 1 ? "match" : "matches", report.threshold_m, report.joints,
      report.frames_per_second);
  for (const NumberedMatch& match : std::span(report.matches).first(std::min(kShown, count))) {
    text += fmt::format("  {:7}  {:7}  {:6.4f} m  {:6.1f}°\n", match.frame_a, match.frame_b,
                        match.distance_m, match.yaw_deg);
  }
  text += fmt::format("Worth reconstructing, which saves {:.0f}% of the work:\n",
                      100 * report.saving());
  for (const MatchReport::Clip& clip : report.clips) {
    text += fmt::format("  {}  --frames {}  ({} of {})\n", clip.path.string(), clip.ranges,
                        clip.needed_frames, count_of(clip.frames, "frame"));
  }
  return text;
}

}  // namespace

std::string to_json(const MatchReport& report) {
  Json json = json_document("match");
  json["frames_per_second"] = six_decimals(report.frames_per_second);
  json["joints"] = report.joints;
  json["threshold"] = six_decimals(report.threshold_m);
  json["best"] = report.nearest ? json_of_match(*report.nearest) : Json();
  for (const MatchReport::Clip& clip : report.clips) {
    json["clips"].push_back({{"path", clip.path.string()},
                             {"frames", clip.frames},
                             {"reconstruct", clip.ranges},
                             {"reconstruct_frames", clip.needed_frames}});
  }
  json["saving"] = report.matches.empty() ? Json() : Json(six_decimals(report.saving()));
  json["matches"] = Json::array();
  for (const NumberedMatch& match : report.matches) json["matches"].push_back(json_of_match(match));
  return dump_document(json);
}

std::string to_text(const MatchReport& report) {
  std::string text;
  if (!report.matches.empty()) {
    text = text_of_matches(report);
  } else if (report.nearest) {
    text = fmt::format(
        "No cut is good enough: the best distance is {:.4f} m (frames {} and {}), and the "
        "threshold "
        "{:g} m.\n",
        report.nearest->distance_m, report.nearest->frame_a, report.nearest->frame_b,
        report.threshold_m);
  } else {
    text = "No cut is good enough: the clip never nears an earlier pose again.\n";
  }
  for (const std::filesystem::path& file : report.files)
    text += fmt::format("Wrote {}\n", file.string());
  return text;
}

std::string to_json(const CutReport& report) {
  const WrittenGraph& written = report.written;
  Json json = json_document(report.is_loop ? "loop" : "graph");
  json.update({{"output", report.output.string()},
               {"frames", written.frames},
               {"frames_per_second", six_decimals(1 / written.frame_time_s)},
               {"endless", written.is_endless},
               {"cuts_taken", written.cuts_taken},
               {"clips", Json::array()},
               {"cuts", Json::array()}});
  for (const CutReport::Clip& clip : report.clips)
    json["clips"].push_back(
        {{"name", clip.name}, {"frames", clip.frames}, {"used_frames", clip.used_frames}});
  for (const CutReport::TakenCut& cut : report.cuts) json["cuts"].push_back(json_of_cut(cut));
  return dump_document(json);
}

std::string to_text(const CutReport& report) {
  std::string text;
  if (report.is_loop) {
    const CutReport::TakenCut& cut = report.cuts[0];
    text = fmt::format(
        "The loop is frames {}:{}. Its ends are {:.4f} m apart, and it turns by {:.1f}°.\n",
        cut.to_frame, cut.from_frame, cut.distance_m, cut.yaw_deg);
  } else if (!report.cuts.empty()) {
    const auto [best, worst] =
        std::ranges::minmax(report.cuts, {}, &CutReport::TakenCut::distance_m);
    text = fmt::format("The graph has {}, of {:.4f} to {:.4f} m.\n",
                       count_of(report.cuts.size(), "cut"), best.distance_m, worst.distance_m);
    for (const CutReport::Clip& clip : report.clips)
      text += fmt::format("  {}: {} of {}\n", clip.name, clip.used_frames,
                          count_of(clip.frames, "frame"));
  }
  const WrittenGraph& written = report.written;
  text += fmt::format("Wrote {}: {}, ", report.output.string(), count_of(written.frames, "frame"));
  if (written.is_endless) return text + "which the viewer and \"serve\" play without end\n";
  return text + fmt::format("{:.2f} s, {}\n",
                            static_cast<double>(written.frames) * written.frame_time_s,
                            count_of(written.cuts_taken, report.is_loop ? "round" : "cut"));
}

}  // namespace telemesh
