#include "telemesh/pipelines/evaluation_page.h"

#include <fmt/format.h>

#include "telemesh/core/text.h"
#include "telemesh/pipelines/evaluation_tables.h"
#include "telemesh/pipelines/html.h"

namespace telemesh {
namespace {

std::string section(std::string_view heading, std::string_view note, std::string_view row) {
  return fmt::format("<h2>{}</h2><p>{}</p><div class=\"row\">{}</div>\n", html_text(heading),
                     html_text(note), row);
}

std::string camera_plots(const Evaluation& evaluation) {
  const std::array<std::string, 2> groups = {"held out", "took part"};
  std::string plots;
  for (const Metric& metric : kMetrics) {
    std::vector<PlotBar> bars;
    for (std::size_t k = 0; k < evaluation.cameras.size(); ++k) {
      const ScoredCamera& camera = evaluation.cameras[k];
      if (const std::optional<double> score = evaluation.camera_mean(k).*metric.score) {
        bars.push_back({camera.name, *score, camera.is_held_out ? 0U : 1U});
      }
    }
    plots += html_bar_plot(metric.title, groups, bars);
  }
  return plots;
}

std::string time_plots(const Evaluation& evaluation) {
  std::string plots;
  for (const Metric& metric : kMetrics) {
    std::array<PlotSeries, 2> series = {{{"held out", {}}, {"took part", {}}}};
    for (const FrameScores& frame : evaluation.frames) {
      for (const bool held_out : {true, false}) {
        if (const auto score = evaluation.group_mean(held_out, frame).*metric.score) {
          series[held_out ? 0 : 1].points.emplace_back(frame.number, *score);
        }
      }
    }
    plots += html_line_plot(metric.title, "frame", series);
  }
  std::array<PlotSeries, 2> truth = {{{"to the truth", {}}, {"from the truth", {}}}};
  for (const FrameScores& frame : evaluation.frames) {
    if (!frame.truth) continue;
    truth[0].points.emplace_back(frame.number, frame.truth->to_truth_mean_mm);
    truth[1].points.emplace_back(frame.number, frame.truth->from_truth_mean_mm);
  }
  return plots + html_line_plot("Mean surface distance in mm, lower is better", "frame", truth);
}

}  // namespace

std::string to_html(const Evaluation& evaluation) {
  std::string body = fmt::format("<p>{}, {}.</p>\n", html_text(evaluation.subject),
                                 count_of(evaluation.frames.size(), "frame"));
  std::string tables;
  for (const bool held_out : {true, false}) {
    if (evaluation.has_group(held_out)) tables += html_table(score_table(evaluation, held_out));
  }
  body += section("Scores",
                  "Only the held-out cameras say how the mesh looks from somewhere new. " +
                      truth_sentence(evaluation),
                  tables);
  body += section("By camera", "", camera_plots(evaluation));
  if (evaluation.frames.size() > 1) body += section("Over time", "", time_plots(evaluation));

  body +=
      section("Worst frames",
              "In the difference, blue is missing from the mesh and red is too much. Where both "
              "have the performer, yellow is a depth error of 20 mm or more.",
              "");
  for (const WorstView& worst : evaluation.worst) {
    body +=
        fmt::format("<h3>Frame {}, {}: VRE {:.4f}</h3><div class=\"row\">{}{}{}</div>\n",
                    worst.frame, html_text(evaluation.cameras[worst.camera].name),
                    worst.scores.vre.value_or(0), html_figure(worst.pictures.captured, "captured"),
                    html_figure(worst.pictures.rendered, "rendered"),
                    html_figure(worst.pictures.difference, "difference"));
  }
  if (!evaluation.skipped.empty()) body += section("Skipped frames", "", "");
  for (const SkippedFrame& frame : evaluation.skipped) {
    body += fmt::format("<p>Frame {}: {}</p>\n", frame.number, html_text(frame.reason));
  }
  return html_page("Evaluation of " + evaluation.take, body);
}

}  // namespace telemesh
