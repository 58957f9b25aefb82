#include "telemesh/pipelines/reports.h"

#include "telemesh/core/statistics.h"
#include "telemesh/core/text.h"
#include "telemesh/network/metrics.h"
#include "telemesh/pipelines/convert.h"
#include "telemesh/pipelines/evaluation.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/reconstruct_take.h"
#include "telemesh/pipelines/render_input.h"
#include "telemesh/pipelines/stream_job.h"

namespace telemesh {
namespace {

Json skipped_json(const std::vector<SkippedFrame>& skipped) {
  Json list = Json::array();
  for (const SkippedFrame& frame : skipped) {
    list.push_back({{"frame", frame.number}, {"reason", frame.reason}});
  }
  return list;
}

Json with_scores(Json json, const ViewScores& scores) {
  for (const Metric& metric : kMetrics) {
    const std::optional<double>& score = scores.*metric.score;
    json[std::string(metric.key)] = score ? Json(*score) : Json();
  }
  return json;
}

Json truth_json(const std::optional<TruthScores>& truth) {
  if (!truth) return {};
  return {{"to_truth_mean_mm", truth->to_truth_mean_mm},
          {"from_truth_mean_mm", truth->from_truth_mean_mm},
          {"rms_mm", truth->rms_mm},
          {"hausdorff_mm", truth->hausdorff_mm}};
}

Json stream_json(const StreamReport& report) {
  return {{"frames", report.frames},
          {"skipped", report.skipped},
          {"bytes", report.bytes},
          {"duration_s", report.duration_s}};
}

}  // namespace

std::string to_json(const ReconstructReport& report) {
  Json json = json_document("reconstruct-report");
  json.update({{"take", report.source},
               {"output", report.output.string()},

               {"method", name_of(report.options.method)},
               {"resolution", report.options.resolution},
               {"voxel_size_m", json_of(report.voxel_size_m)},
               {"foreground", report.foreground},

               {"threads", report.threads},
               {"total_ms", report.total_ms},
               {"kept_frames", report.kept_frames},
               {"frames", Json::array()},
               {"skipped", skipped_json(report.skipped)}});
  for (std::size_t k = 0; k < report.camera_surveys.size(); ++k) {
    const CameraSurvey& camera = report.camera_surveys[k];
    json["cameras"].push_back({{"name", report.cameras[k]},
                               {"color_gain", six_decimals(camera.color_gain)},
                               {"depth_offset_m", six_decimals(camera.depth.offset_m)},
                               {"noise_m", six_decimals(camera.noise_m)}});
  }
  for (const FrameFigures& frame : report.frames) {
    Json stages;
    for (const StageTimes::Stage& stage : frame.stages.stages()) {
      stages[std::string(stage.name)] = stage.ms;
    }
    json["frames"].push_back({{"frame", frame.number},
                              {"timestamp_us", frame.timestamp_us},
                              {"vertices", frame.vertices},
                              {"triangles", frame.triangles},
                              {"geometry_ms", frame.geometry_ms},
                              {"stages_ms", stages}});
  }
  return dump_document(json);
}

std::string to_json(const Evaluation& evaluation) {
  Json json = with_scores(json_document("evaluate-report"), evaluation.group_mean(true));
  json.update({{"take", evaluation.take},
               {"subject", evaluation.subject},
               {"took_part", with_scores({}, evaluation.group_mean(false))},
               {"truth", truth_json(evaluation.truth_summary())},
               {"skipped", skipped_json(evaluation.skipped)}});
  const auto camera_json = [&](std::size_t k, const ViewScores& scores) {
    const ScoredCamera& camera = evaluation.cameras[k];
    return with_scores({{"name", camera.name}, {"held_out", camera.is_held_out}}, scores);
  };
  for (std::size_t k = 0; k < evaluation.cameras.size(); ++k) {
    json["cameras"].push_back(camera_json(k, evaluation.camera_mean(k)));
  }
  for (const FrameScores& frame : evaluation.frames) {
    Json entry = {{"frame", frame.number}, {"truth", truth_json(frame.truth)}};
    for (std::size_t k = 0; k < frame.views.size(); ++k) {
      entry["cameras"].push_back(camera_json(k, frame.views[k]));
    }
    json["frames"].push_back(entry);
  }
  return dump_document(json);
}

std::string bare_report(std::string_view kind) { return dump_document(json_document(kind)); }

std::string to_json(const RenderReport& report) {
  Json json = json_document("render-report");
  json.update({{"output", report.output.string()},
               {"pictures", report.pictures},
               {"width", report.width},
               {"height", report.height}});
  return dump_document(json);
}

std::string to_text(const ReconstructReport& report) {
  const std::string kept =
      report.kept_frames == 0
          ? ""
          : fmt::format("Kept from an earlier run: {}\n", count_of(report.kept_frames, "frame"));
  if (report.frames.empty())
    return kept + report.output.string() + ": this shard has no frame left to make\n";
  std::vector<std::size_t> vertices;
  std::vector<double> geometry_ms;
  StageSamples stages;
  for (const FrameFigures& frame : report.frames) {
    vertices.push_back(frame.vertices);
    geometry_ms.push_back(frame.geometry_ms);
    stages.add(frame.stages);
  }
  const Eigen::Vector3f voxel_mm = 1000 * report.voxel_size_m;
  const std::string text = fmt::format(
      "{}: {} from {} in {:.1f} s{}\n{} vertices a frame, voxels of {:.1f} x {:.1f} x {:.1f} mm\n"
      "Median time a frame, on {}:\n",
      report.output.string(), count_of(report.frames.size(), "frame"),
      count_of(report.cameras.size(), "camera"), report.total_ms / 1000,
      report.skipped.empty() ? "" : fmt::format(", {} skipped", report.skipped.size()),
      median(vertices), voxel_mm.x(), voxel_mm.y(), voxel_mm.z(),
      count_of(report.threads, "thread"));
  return kept + text + stages.table() +
         fmt::format("Geometry, from decoded images to the mesh: {:.1f} ms a frame\n",
                     median(geometry_ms));
}

std::string to_json(const ConvertReport& report) {
  Json json = json_document("convert-report");
  json.update({{"output", report.output.string()}, {"frames", report.frames}});
  if (report.cameras > 0) json["cameras"] = report.cameras;
  if (report.bytes > 0) json["bytes"] = report.bytes;
  if (report.vertices > 0) {
    json.update({{"vertices", report.vertices},
                 {"triangles", report.triangles},
                 {"left_out", report.left_out}});
    if (report.bytes > 0)
      json["bits_per_vertex"] = six_decimals(8 * static_cast<double>(report.bytes) /
                                             static_cast<double>(report.vertices));
  }
  return dump_document(json);
}

std::string to_text(const ConvertReport& report) {
  return fmt::format("{}: {}{}{}\n", report.output.string(), count_of(report.frames, "frame"),
                     report.vertices == 0    ? ""
                     : report.triangles == 0 ? ", " + count_of(report.vertices, "point")
                                             : ", " + count_of(report.triangles, "triangle"),
                     report.bytes > 0 ? ", " + count_of(report.bytes, "byte") : "");
}

std::string to_json(const StreamReport& report) {
  Json json = json_document("send-report");
  json.update(stream_json(report));
  return dump_document(json);
}

std::string to_text(const StreamReport& report) {
  return fmt::format(
      "Sent {} in {:.1f} s, {}{}\n", count_of(report.frames, "frame"), report.duration_s,
      count_of(report.bytes, "byte"),
      report.skipped > 0 ? fmt::format("; {} skipped to keep up", report.skipped) : "");
}

std::string to_json(const StreamReport& report, const ServerCounts& counts) {
  Json json = json_document("serve-report");
  json.update({{"played", stream_json(report)},
               {"received_bytes", counts.received_bytes},
               {"sent_bytes", counts.sent_bytes},
               {"dropped_messages", counts.dropped_messages},
               {"refusals", counts.refusals}});
  return dump_document(json);
}

}  // namespace telemesh
