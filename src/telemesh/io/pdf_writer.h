#pragma once

#include <Eigen/Core>
#include <span>
#include <string>
#include <string_view>

namespace telemesh {

/// A page of line art in shades of grey, from 0 for black to 1 for white. Lengths are millimetres,
/// right and down from the top left corner.
class PdfPage {
 public:
  PdfPage(double width_mm, double height_mm) : width_mm_(width_mm), height_mm_(height_mm) {}

  /// Filled, with a thin black outline.
  void polygon(std::span<const Eigen::Vector2d> corners, double grey);

  /// Black squares, as one shape, so that no seams show between them.
  void squares(std::span<const Eigen::Vector2d> top_left_corners, double side_mm);

  /// ASCII in Helvetica. `start` is the left end of the baseline.
  void text(const Eigen::Vector2d& start, double size_mm, std::string_view text);

  friend std::string encode_pdf(std::span<const PdfPage> pages);

 private:
  double width_mm_;
  double height_mm_;
  std::string content_;
};

/// The document asks to be printed without scaling.
std::string encode_pdf(std::span<const PdfPage> pages);

}  // namespace telemesh
