#include "telemesh/pipelines/evaluation_tables.h"

#include <fmt/format.h>

#include "telemesh/core/text.h"
#include "telemesh/io/csv.h"

namespace telemesh {

std::vector<std::string> score_row(std::string name, const ViewScores& scores) {
  std::vector<std::string> row = {std::move(name)};
  for (const Metric& metric : kMetrics) {
    const std::optional<double>& score = scores.*metric.score;
    row.push_back(score ? fmt::format("{:.{}f}", *score, metric.decimals) : "-");
  }
  return row;
}

TextTable score_table(const Evaluation& evaluation, bool held_out) {
  TextTable table = {{held_out ? "held out" : "took part"}};
  for (const Metric& metric : kMetrics) table[0].emplace_back(metric.key);
  for (std::size_t k = 0; k < evaluation.cameras.size(); ++k) {
    if (evaluation.cameras[k].is_held_out != held_out) continue;
    table.push_back(score_row(evaluation.cameras[k].name, evaluation.camera_mean(k)));
  }
  table.push_back(score_row("mean", evaluation.group_mean(held_out)));
  return table;
}

std::string truth_sentence(const Evaluation& evaluation) {
  const std::optional<TruthScores> truth = evaluation.truth_summary();
  if (!truth) return "";
  return fmt::format(
      "Mean distance to the truth's outer surface {:.2f} mm, and from it {:.2f} mm; RMS {:.2f} mm; "
      "largest in any frame {:.1f} mm.",
      truth->to_truth_mean_mm, truth->from_truth_mean_mm, truth->rms_mm, truth->hausdorff_mm);
}

std::string to_text(const Evaluation& evaluation) {
  std::string text = fmt::format("{}: {}, {}\n", evaluation.take, evaluation.subject,
                                 count_of(evaluation.frames.size(), "frame"));
  std::size_t name_width = 9;
  for (const ScoredCamera& camera : evaluation.cameras) {
    name_width = std::max(name_width, camera.name.size());
  }
  for (const bool held_out : {true, false}) {
    if (!evaluation.has_group(held_out)) continue;
    text += '\n';
    for (const std::vector<std::string>& row : score_table(evaluation, held_out)) {
      text += fmt::format("{:<{}}{:>14}\n", row[0], name_width,
                          fmt::join(row.begin() + 1, row.end(), ""));
    }
  }
  if (const std::string truth = truth_sentence(evaluation); !truth.empty()) {
    text += fmt::format("\n{}\n", truth);
  }
  return text;
}

std::string to_csv(const Evaluation& evaluation) {
  std::string text = "frame,camera,held_out";
  for (const Metric& metric : kMetrics) text += fmt::format(",{}", metric.key);
  const bool has_truth = evaluation.truth_summary().has_value();
  if (has_truth) text += ",to_truth_mean_mm,from_truth_mean_mm,truth_rms_mm,truth_hausdorff_mm";
  text += '\n';
  for (const FrameScores& frame : evaluation.frames) {
    for (std::size_t k = 0; k < frame.views.size(); ++k) {
      text += fmt::format("{},{},{:d}", frame.number, csv_text(evaluation.cameras[k].name),
                          evaluation.cameras[k].is_held_out);
      for (const Metric& metric : kMetrics) {
        const std::optional<double>& score = frame.views[k].*metric.score;
        text += score ? fmt::format(",{:.6g}", *score) : ",";
      }
      if (const std::optional<TruthScores>& truth = frame.truth) {
        text += fmt::format(",{:.6g},{:.6g},{:.6g},{:.6g}", truth->to_truth_mean_mm,
                            truth->from_truth_mean_mm, truth->rms_mm, truth->hausdorff_mm);
      } else if (has_truth) {
        text += ",,,,";
      }
      text += '\n';
    }
  }
  return text;
}

}  // namespace telemesh
