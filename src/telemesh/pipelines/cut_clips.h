#pragma once

#include "telemesh/pipelines/graph_output.h"

namespace telemesh {

struct CutJob {
  /// What read_source_clip() reads. For a graph, one .tmv that holds a graph will do too.
  std::vector<std::filesystem::path> clips;
  GraphOutput output;
  ClipChoice choice = {};
  MatchPointOptions options = {};
  /// For how long on either side of a cut the frames are bent.
  double blend_s = 0.2;
};

struct CutReport {
  struct Clip {
    std::string name;
    std::size_t frames = 0;
    /// Those that are no dead end.
    std::size_t used_frames = 0;
  };

  /// By the clips' indices, and their own frame numbers.
  struct TakenCut {
    int from_clip = 0;
    int from_frame = 0;
    int to_clip = 0;
    int to_frame = 0;
    float distance_m = 0;
    /// How far what is entered is turned.
    float yaw_deg = 0;
    /// Of meshes, before they were bent.
    std::optional<LookDistance> look = {};
  };

  bool is_loop = false;
  std::filesystem::path output;
  WrittenGraph written;
  /// Both are empty for a walk through a stored graph.
  std::vector<Clip> clips = {};
  std::vector<TakenCut> cuts = {};
};

// Both throw InputError, also when no cut is good enough. That error gives the best distance.

/// Of the job's one clip. It is at least `options.least_loop_s` long, or a second.
CutReport cut_loop(CutJob job, Executor& executor, Progress& progress);

/// A clip that no cuts lead into and out of is left out with a warning, if two others are joined.
CutReport cut_graph(const CutJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
