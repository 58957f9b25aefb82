#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "telemesh/network/room_client.h"
#include "telemesh/pipelines/convert.h"
#include "telemesh/playback/track_choice.h"

namespace telemesh {

struct ReceiveJob {
  ClientOptions client;
  /// As for convert_files().
  std::filesystem::path output;
  /// Counted from 0 as they come. It ends after the last of them.
  FrameRanges frames;
  /// What the room's other viewers see.
  std::string name;
  /// Any but the first pins that level.
  Track track = Track::kMesh;
  /// Asked many times a second. When it says yes, what has come is saved.
  std::function<bool()> should_stop = [] { return false; };
  /// Absent lets the link decide.
  std::optional<StreamLevel> level = {};
};

/// Records a room until the frames are there, the senders have said goodbye, or the job says stop.
/// Throws InputError; if frames had come by then, the error says where they are.
ConvertReport receive_room(const ReceiveJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
