#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "telemesh/core/function_ref.h"
#include "telemesh/evaluation/view_scores.h"

namespace telemesh::bench {

/// Cameras with one masked frame each.
struct Views {
  std::vector<Camera> cameras;
  std::vector<CameraFrame> frames;

  [[nodiscard]] Views subset(std::span<const std::size_t> indices) const;
  /// Cameras `first`, `first + 2` and so on.
  [[nodiscard]] Views every_other(std::size_t first) const;
};

/// One instant of a person in a ring of cameras.
struct Subject {
  std::string name;
  Views views;
};

/// What a benchmark is run with: `[--quick] [--no-avx512] [TAKE...]`.
struct Setup {
  /// The smallest case that still runs every line.
  bool is_quick = false;
  /// The middle frame of each take, which must have masks. Without takes, a simulated one.
  std::vector<Subject> subjects;
};

/// A benchmark's main(): parses the arguments, and turns an error into a message and a status.
int run_benchmark(std::span<char*> arguments, FunctionRef<void(const Setup&)> body);

/// The real data: $TELEMESH_DATA, or else ../shared/data beside the checkout. It may not exist.
std::filesystem::path data_folder();

/// The mean scores of `mesh` in `views`.
ViewScores score_in(const Mesh& mesh, const Views& views);

}  // namespace telemesh::bench
