#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "telemesh/codec/message.h"
#include "telemesh/network/edit_queue.h"
#include "telemesh/network/holdings.h"
#include "telemesh/playback/track_choice.h"

namespace telemesh {

/// One sender's way into a room, in this process or over a socket. No call but finish() and
/// edits().take() waits for the network.
class Uplink {
 public:
  Uplink() = default;
  Uplink(const Uplink&) = delete;
  Uplink& operator=(const Uplink&) = delete;
  virtual ~Uplink() = default;

  /// The number that its messages must carry.
  [[nodiscard]] virtual std::uint32_t sender() const = 0;

  /// The tracks to send now. Throws InputError once the room has turned the sender away for good.
  virtual TrackSet demand() = 0;

  /// False if it is known that nobody would get what is sent.
  virtual bool is_watched() = 0;

  /// For a header's `arrival_us`: what to add to this machine's Unix time to get the server's.
  virtual std::int64_t clock_offset_us() = 0;

  /// From any thread.
  virtual void publish(std::string message) = 0;

  /// Says goodbye, and waits a few seconds for the last messages to go. Throws InputError if they
  /// do not.
  virtual void finish() = 0;

  /// Whether the server passes on poses and named assets, as older ones do not.
  virtual bool adapts() { return false; }

  /// Whether any viewer asks for meshes, which demand() has in any case.
  virtual bool is_mesh_wanted() { return true; }

  /// The best that the link to the server carries now.
  virtual StreamLevel level() { return StreamLevel::kFull; }

  /// Assets take only what other messages leave of this.
  virtual void cap(double /*bits_per_second*/) {}

  /// What viewers hold who could take another stored mesh. Each comes once.
  virtual std::vector<Holdings> take_questions() { return {}; }

  /// The answer for the holdings of that digest. Null says that nothing would help.
  virtual void advise(std::uint64_t /*digest*/, const std::shared_ptr<const Asset>& /*asset*/) {}

  /// What viewers do to this sender's cage.
  EditQueue& edits() { return edits_; }

 private:
  EditQueue edits_;
};

inline bool has_mesh_track(const TrackSet& tracks) {
  return std::ranges::any_of(kMeshTracks, [&](Track track) { return tracks.has(track); });
}

/// Each call gives another sender in the same room. Throws InputError.
using UplinkMaker = std::function<std::unique_ptr<Uplink>()>;

}  // namespace telemesh
