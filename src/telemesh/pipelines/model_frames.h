#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "telemesh/pipelines/convert.h"
#include "telemesh/pipelines/input_guard.h"
#include "telemesh/pipelines/mesh_input.h"

namespace telemesh {

/// The chosen frames of a conversion, as the models to be written: read, coloured as asked, and
/// simplified. Failures are InputErrors.
class ModelFrames {
 public:
  /// Several paths are a frame each, in their order. The references must outlive this.
  ModelFrames(std::vector<std::filesystem::path> paths, const ConvertJob& job, InputGuard& guard,
              Executor& executor, Progress& progress);

  /// Never empty.
  [[nodiscard]] std::span<const int> numbers() const { return numbers_; }
  [[nodiscard]] std::int64_t timestamp_us(int number) const;

  /// The usual rate, as a whole number.
  [[nodiscard]] double frames_per_second() const;

  Model read(int number);

  /// The frame's box, before it is simplified.
  Eigen::AlignedBox3f bounds(int number) { return bounding_box(read_whole(number).positions); }

 private:
  Model read_whole(int number);
  void warn_once(const std::vector<std::string>& warnings);

  std::vector<std::filesystem::path> paths_;
  const ConvertJob* job_;
  ModelReadOptions reading_;
  Executor* executor_;
  Progress* progress_;
  /// Null for several paths.
  std::unique_ptr<MeshInput> input_;
  std::vector<int> numbers_;
  std::set<std::string> warned_;
};

}  // namespace telemesh
