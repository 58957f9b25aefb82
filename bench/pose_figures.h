#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh::bench {

struct PlotSeries {
  std::string name;
  std::vector<Eigen::Vector2f> points;
  /// Otherwise it is dots.
  bool is_line = true;
};

/// As an SVG, with both axes from 0.
void write_plot(const std::filesystem::path& path, const std::string& x_label,
                const std::string& y_label, std::span<const PlotSeries> series);

/// As a PNG of the meshes side by side in clay, each with its caption.
void write_line_up(const std::filesystem::path& path, std::vector<Mesh> meshes,
                   std::span<const std::string> captions);

}  // namespace telemesh::bench
