#pragma once

#include "telemesh/io/tmv_writer.h"
#include "telemesh/pipelines/clip_surfaces.h"
#include "telemesh/pipelines/stored_graph.h"

// Both write a .tmv, and throw InputError.

namespace telemesh {

/// The plan's frames, and the graph that plays them without end. They are the meshes of `surfaces`,
/// or if that is null, skeletons that wear `outfit`. `matrix` is a whole message, if there is one.
void write_graph_recording(const std::filesystem::path& path, const JoinedClips& clips,
                           const GraphPlan& plan, ClipSurfaces* surfaces, const Outfit& outfit,
                           const std::optional<std::string>& matrix, Executor& executor,
                           Progress& progress);

/// An ordinary recording of a walk. With an outfit, it has that in place of the graph's own look.
void write_walk_recording(const std::filesystem::path& path, StoredGraph& stored,
                          std::span<const WalkedFrame> walk, const Outfit& outfit,
                          Executor& executor, Progress& progress);

/// The same graph, worn by a character.
void write_graph_recording(const std::filesystem::path& path, StoredGraph& stored,
                           const Outfit& outfit, Executor& executor);

/// The graph and the matrix, as those of sender 1.
void copy_graph_messages(const Recording& recording, const RecordedPerformer& performer,
                         TmvWriter& writer);

}  // namespace telemesh
