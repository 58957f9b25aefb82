#pragma once

#include <limits>
#include <string>
#include <vector>

#include "telemesh/animation/point_clip.h"
#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

/// A frame of one PointClip and a frame of another, by their indices.
struct ComparedPair {
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  /// Infinite if they cannot be compared.
  float distance_m = std::numeric_limits<float>::infinity();

  bool operator==(const ComparedPair&) const = default;
};

/// A similarity matrix at a size that can be shown, with A's frames down and B's across.
struct MatrixOverview {
  /// How many frames of each a cell covers.
  std::uint32_t step_a = 1;
  std::uint32_t step_b = 1;
  /// The nearest pair of each.
  Image<ComparedPair> cells = {};
};

/// All that the viewer needs to show a similarity matrix, and any two of its frames.
struct MatchSheet {
  static constexpr int kLargestSide = 1024;
  /// Of both sides together.
  static constexpr std::size_t kMostFrames = 60'000;
  static constexpr std::size_t kMostMatches = 200;

  std::vector<std::string> clips = {};
  std::vector<PointFrame> a = {};
  /// Empty if A was compared with itself.
  std::vector<PointFrame> b = {};
  float threshold_m = 0;
  MatrixOverview overview = {};
  /// Best first.
  std::vector<ComparedPair> matches = {};

  [[nodiscard]] const std::vector<PointFrame>& columns() const { return b.empty() ? a : b; }
};

/// The payload of the matrix track (docs/bitstreams.md), of a sheet within its limits. Each frame
/// is moved along the floor to the origin, and runs are not kept.
std::string write_match_sheet(const MatchSheet& sheet);

/// Safe on untrusted bytes.
Result<MatchSheet> read_match_sheet(std::string_view payload);

}  // namespace telemesh
