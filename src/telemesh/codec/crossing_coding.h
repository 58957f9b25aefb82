#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/core/result.h"
#include "telemesh/geometry/surface.h"

namespace telemesh {

/// Codes the crossings on the edges along one axis, each as one of `steps` equal parts of its edge.
/// Seen along the axis the surface is sheets of heights, and a height is predicted from those
/// beside it on its sheet. Keeps its memory.
class CrossingCoder {
 public:
  static constexpr int kMostSteps = 64;

  std::string encode(const Surface& surface, int axis, int steps);

  /// `surface` must have its signs, and room for all their crossings. Those along other axes are
  /// not touched.
  Status decode(std::string_view bytes, int axis, int steps, Surface& surface);

 private:
  struct Crossing {
    std::int32_t line;
    /// The lower end of the edge, along the axis.
    std::int32_t node;
    /// In Surface::crossings.
    std::uint32_t index;
    /// In sixteenths of a step from the grid's face.
    std::int32_t height;
  };
  struct Forecast;

  void sort_into_lines(const Signs& signs, int axis);
  [[nodiscard]] const Crossing* on_same_sheet(int line, int parity, int node) const;
  [[nodiscard]] Forecast forecast(const Crossing& crossing, int parity, int steps) const;
  template <typename Coder, typename Shares>
  void code(Coder& coder, int steps, Shares& shares);

  int lines_in_row_ = 0;
  std::vector<Crossing> unsorted_;
  std::vector<Crossing> crossings_;
  std::vector<std::uint32_t> line_starts_;
};

}  // namespace telemesh
