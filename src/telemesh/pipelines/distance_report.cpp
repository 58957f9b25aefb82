#include "telemesh/core/text.h"
#include "telemesh/evaluation/shape_distance.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/measure_distance.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {

namespace {

/// A single point has no size, and so no relative figures.
Json distance_json(const DistanceSummary& summary, double diagonal) {
  const auto in_units_of = [&](double unit) {
    return Json{{"hausdorff", summary.max / unit},
                {"mean", summary.mean / unit},
                {"rms", summary.rms / unit}};
  };
  Json json = in_units_of(1);
  json["relative"] = diagonal > 0 ? in_units_of(diagonal) : Json();
  return json;
}

Json distance_json(const DistanceFigures& figures) {
  Json json = distance_json(two_sided(figures.a_to_b, figures.b_to_a), figures.diagonal);
  json["diagonal"] = figures.diagonal;
  json["a_to_b"] = distance_json(figures.a_to_b, figures.diagonal);
  json["b_to_a"] = distance_json(figures.b_to_a, figures.diagonal);
  return json;
}

}  // namespace

std::string to_json(const DistanceReport& report) {
  Json json = json_document("distance-report");
  json.update({{"a", report.job.a.string()}, {"b", report.job.b.string()}});
  json.update(distance_json(report.overall));
  for (const FrameDistance& frame : report.frames) {
    Json item = {{"a_frame", frame.a_number}, {"b_frame", frame.b_number}};
    item.update(distance_json(frame.figures));
    if (frame.red_at_m > 0) item["red_at"] = frame.red_at_m;
    json["frames"].push_back(std::move(item));
  }
  return dump_document(json);
}

std::string to_text(const DistanceReport& report) {
  const DistanceFigures& all = report.overall;
  const DistanceSummary both = two_sided(all.a_to_b, all.b_to_a);
  std::string text = fmt::format("{:<10}{:>14}{:>14}{:>14}{:>14}\n", "", "two-sided, m", "relative",
                                 "A to B, m", "B to A, m");
  for (const auto& [name, figure] : {std::pair{"Hausdorff", &DistanceSummary::max},
                                     {"mean", &DistanceSummary::mean},
                                     {"RMS", &DistanceSummary::rms}}) {
    text += fmt::format(
        "{:<10}{:>14.6g}{:>14}{:>14.6g}{:>14.6g}\n", name, both.*figure,
        all.diagonal > 0 ? fmt::format("{:.4g} %", 100 * both.*figure / all.diagonal) : "-",
        all.a_to_b.*figure, all.b_to_a.*figure);
  }
  text += fmt::format("{}; relative to the diagonal of A's box, {:.6g} m\n",
                      count_of(report.frames.size(), "frame"), all.diagonal);
  if (report.job.error_mesh.empty()) return text;
  const bool has_one_scale = report.job.red_at_m || report.frames.size() == 1;
  return text + fmt::format("{}: blue is 0, and red is {}\n", report.job.error_mesh.string(),
                            has_one_scale ? fmt::format("{:.6g} m", report.frames[0].red_at_m)
                                          : "each frame's largest");
}

}  // namespace telemesh
