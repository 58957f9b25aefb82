#pragma once

#include "telemesh/pipelines/graph_recording.h"

namespace telemesh {

/// Which way to take through a graph.
struct WalkOptions {
  /// Without either, a .tmv or a page holds the graph itself, and any other file 30 s of a walk.
  std::optional<double> length_s = {};
  /// For a loop: how often it is played.
  std::optional<int> rounds = {};
  /// The names of clips to steer to in turn, for an equal time each. Without any, the walk roams.
  std::vector<std::string> route = {};
  std::uint64_t seed = 0;
};

/// Where a graph, or a walk through it, goes.
struct GraphOutput {
  /// A .tmv, an .html, a motion, or any file of models that `convert` writes.
  std::filesystem::path path;
  WalkOptions walk = {};
  /// A rigged character that takes the place of the clips' own look.
  std::filesystem::path avatar = {};

  /// Whether it holds joints or rotations alone.
  [[nodiscard]] bool is_bare_motion() const;

  /// Throws InputError for a name of any other kind.
  void check_name() const;
  /// And also for a place that cannot be written.
  void check() const;
};

struct WrittenGraph {
  std::size_t frames = 0;
  double frame_time_s = 0;
  /// Whether the file holds the graph, and not a walk.
  bool is_endless = false;
  /// Of a walk.
  std::size_t cuts_taken = 0;
};

// Both throw InputError.

WrittenGraph write_graph_output(const GraphOutput& output, const JoinedClips& clips,
                                CutMaterial material, const GraphPlan& plan, ClipSurfaces* surfaces,
                                const std::optional<std::string>& matrix, Executor& executor,
                                Progress& progress);

WrittenGraph write_graph_output(const GraphOutput& output, StoredGraph& stored, Executor& executor,
                                Progress& progress);

}  // namespace telemesh
