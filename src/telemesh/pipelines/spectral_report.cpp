#include "telemesh/core/text.h"
#include "telemesh/pipelines/encode_spectral.h"
#include "telemesh/pipelines/html.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

Json spectral_json(const SpectralFigures& figures, double diagonal) {
  return {{"bytes", figures.bytes},
          {"rms_error", figures.rms_error},
          {"max_error", figures.max_error},
          {"relative_rms_error", figures.rms_error / diagonal},
          {"relative_max_error", figures.max_error / diagonal},
          {"decode_ms", figures.decode_ms}};
}

std::vector<std::vector<std::string>> spectral_rows(const SpectralReport& report) {
  std::vector<std::vector<std::string>> rows = {
      {"frame", "bytes", "RMS, m", "RMS, %", "largest, m", "largest, %"}};
  const auto add = [&](std::string name, const SpectralFigures& figures) {
    rows.push_back({std::move(name), fmt::format("{:.0f}", figures.bytes),
                    fmt::format("{:.3g}", figures.rms_error),
                    fmt::format("{:.3f}", 100 * figures.rms_error / report.diagonal),
                    fmt::format("{:.3g}", figures.max_error),
                    fmt::format("{:.3f}", 100 * figures.max_error / report.diagonal)});
  };
  for (const auto& [number, figures] : report.frames) add(std::to_string(number), figures);
  add("all", report.whole.figures);
  return rows;
}

double spectral_kilobits(const SpectralReport& report, const SpectralFigures& figures) {
  return 8 * figures.bytes * report.frames_per_second / 1000;
}

std::string spectral_summary(const SpectralReport& report) {
  SpectralFigures written = report.whole.figures;
  written.bytes +=
      static_cast<double>(report.in_between_bytes) / static_cast<double>(report.frames.size());
  return fmt::format(
      "{}: {} of {} vertices, {} in the {} form, {:.0f} kbit/s.\n"
      "A viewer first fetches {} bytes of shape (something shows after {}), {} of harmonics and {} "
      "of images.\n"
      "Percentages are of the diagonal of the rest shape's box, {:.4g} m.\n",
      report.output.string(), count_of(report.written_frames, "frame"), report.vertices,
      count_of(report.whole.harmonics, "harmonic"),
      kSpectralFormNames[static_cast<std::size_t>(report.form)], spectral_kilobits(report, written),
      report.shape_bytes, report.head_bytes, report.harmonics_bytes, report.image_bytes,
      report.diagonal);
}

}  // namespace

std::string to_json(const SpectralReport& report) {
  Json json = json_document("spectral-report");
  json.update({{"output", report.output.string()},
               {"form", kSpectralFormNames[static_cast<std::size_t>(report.form)]},
               {"harmonics", report.whole.harmonics},
               {"vertices", report.vertices},
               {"diagonal", report.diagonal},
               {"written_frames", report.written_frames},
               {"head_bytes", report.head_bytes},
               {"shape_bytes", report.shape_bytes},
               {"harmonics_bytes", report.harmonics_bytes},
               {"image_bytes", report.image_bytes}});
  json.update(spectral_json(report.whole.figures, report.diagonal));
  for (const auto& [number, figures] : report.frames) {
    Json item = {{"frame", number}};
    item.update(spectral_json(figures, report.diagonal));
    json["frames"].push_back(std::move(item));
  }
  for (const SpectralReport::Trial& trial : report.sweep) {
    Json item = {{"harmonics", trial.harmonics}, {"rest_bytes", trial.rest_bytes}};
    item.update(spectral_json(trial.figures, report.diagonal));
    json["sweep"].push_back(std::move(item));
  }
  return dump_document(json);
}

std::string to_text(const SpectralReport& report) {
  std::string text;
  for (const std::vector<std::string>& row : spectral_rows(report))
    text += fmt::format("{:>6}{:>12}\n", row[0], fmt::join(std::span(row).subspan(1), ""));
  return text + spectral_summary(report);
}

std::string page_of(const SpectralReport& report) {
  std::array<PlotSeries, 2> errors = {{{"RMS", {}}, {"largest", {}}}};
  PlotSeries rates{"frames", {}};
  PlotSeries times{"all vertices", {}};
  PlotSeries rests{"shape, harmonics and images", {}};
  for (const auto& [harmonics, figures, rest_bytes] : report.sweep) {
    errors[0].points.emplace_back(harmonics, 100 * figures.rms_error / report.diagonal);
    errors[1].points.emplace_back(harmonics, 100 * figures.max_error / report.diagonal);
    rates.points.emplace_back(harmonics, spectral_kilobits(report, figures));
    times.points.emplace_back(harmonics, figures.decode_ms);
    rests.points.emplace_back(harmonics, static_cast<double>(rest_bytes) / 1000);
  }
  return html_page(
      "A deforming object",
      "<p>" + html_text(spectral_summary(report)) + "</p><div class=\"row\">" +
          html_line_plot("RMS error, % of the diagonal", "harmonics", std::span(errors).first(1)) +
          html_line_plot("Largest error, % of the diagonal", "harmonics",
                         std::span(errors).last(1)) +
          html_line_plot("Bandwidth, kbit/s", "harmonics", {&rates, 1}) +
          html_line_plot("Decoding a frame, ms", "harmonics", {&times, 1}) +
          html_line_plot("Fetched once, kB", "harmonics", {&rests, 1}) + "</div>" +
          html_table(spectral_rows(report)));
}

}  // namespace telemesh
