#pragma once

#include <Eigen/Core>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/geometry/image.h"

/// Pieces of a self-contained page. Every text argument is plain text, and is escaped.
namespace telemesh {

std::string html_text(std::string_view text);

std::string base64(std::string_view bytes);

/// `body` is HTML.
std::string html_page(std::string_view title, std::string_view body);

/// The first row is the header, and the last is set in bold.
std::string html_table(std::span<const std::vector<std::string>> rows);

/// The image is embedded.
std::string html_figure(const ColorImage& image, std::string_view caption);

struct PlotSeries {
  std::string name;
  /// In order of x.
  std::vector<Eigen::Vector2d> points;
};

/// Lines over a y axis that starts at 0. Nothing if there are no points.
std::string html_line_plot(std::string_view title, std::string_view x_name,
                           std::span<const PlotSeries> series);

struct PlotBar {
  std::string name;
  double value = 0;
  /// Counts in `groups`.
  std::size_t group = 0;
};

/// Nothing if there are no bars.
std::string html_bar_plot(std::string_view title, std::span<const std::string> groups,
                          std::span<const PlotBar> bars);

}  // namespace telemesh
