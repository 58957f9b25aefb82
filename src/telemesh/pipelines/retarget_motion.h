#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "telemesh/pipelines/performance.h"

namespace telemesh {

struct RetargetJob {
  /// What read_performance() reads.
  std::filesystem::path motion;
  /// Of several people, the first is taken unless this says who.
  PerformanceChoice choice;
  /// A skinned glTF or GLB.
  std::filesystem::path character;
  /// A bone map, or empty.
  std::filesystem::path map;
  /// A GLB.
  std::filesystem::path output;
  bool plants_feet = true;
};

struct RetargetReport {
  /// One joint of the motion, and those of the character that turn with it.
  struct Link {
    /// One of kBodyPartNames, or empty.
    std::string part;
    std::string source;
    std::vector<std::string> targets;
  };

  std::filesystem::path output;
  std::size_t frames = 0;
  double duration_s = 0;
  std::vector<Link> mapping;
  /// As in Retargeted. The speeds are for a character in metres.
  float limb_error_deg = 0;
  float loose_sliding_m_per_s = 0;
  float sliding_m_per_s = 0;
};

/// Writes the character with the motion as its first animation. Throws InputError.
RetargetReport retarget_motion(const RetargetJob& job, Progress& progress);

}  // namespace telemesh
