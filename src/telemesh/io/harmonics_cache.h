#pragma once

#include <filesystem>

#include "telemesh/deformation/harmonics.h"

namespace telemesh {

/// Keeps harmonics on disk, by a hash of all that they were solved from. A file that is of another
/// model, or damaged, is solved again, and a folder that cannot be written only costs time.
class HarmonicsCache {
 public:
  /// Beyond this, those that were used longest ago are removed.
  static constexpr std::uintmax_t kMostBytes = std::uintmax_t{1} << 30;

  /// With an empty path it keeps nothing.
  explicit HarmonicsCache(std::filesystem::path folder = default_folder())
      : folder_(std::move(folder)) {}

  /// telemesh/harmonics in the user's cache folder. Empty if there is none.
  static std::filesystem::path default_folder();

  /// As manifold_harmonics().
  Result<Harmonics> solve(const Mesh& mesh, int count, Executor& executor,
                          std::span<const VertexTie> ties = {});

  /// Whether the last call found its answer on disk.
  [[nodiscard]] bool was_found() const { return was_found_; }

 private:
  void make_room() const;

  std::filesystem::path folder_;
  bool was_found_ = false;
};

}  // namespace telemesh
