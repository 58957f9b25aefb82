#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "telemesh/network/newest_groups.h"

namespace telemesh {

struct Subscription {
  /// One of these from each sender: the first that the link can carry.
  std::vector<Track> ladder = {Track::kMesh, Track::kMeshLight};
  /// All of these.
  TrackSet tracks = {Track::kAudio};
  /// The viewer moves along its ladder itself, and gets poses over a second connection. A ladder
  /// that begins with them leaves out the meshes of all who send poses.
  bool chooses = false;
};

/// The bounded queue of one link. When the link falls behind, it drops what waits, goes a step down
/// the ladder, and goes on at the next key; after a calm while it tries a step up. What it lets
/// through can always be decoded.
class Outbox {
 public:
  static constexpr std::chrono::seconds kLongestWait{1};
  static constexpr std::size_t kMostBytes = NewestGroups::kMostBytes;
  static constexpr std::chrono::seconds kFirstPatience{10};

  explicit Outbox(Subscription subscription = {}) : subscription_(std::move(subscription)) {}

  void subscribe(Subscription subscription);

  /// `available` are the tracks that the packet's sender is sending. Returns how many waiting
  /// packets it dropped.
  std::size_t offer(const SharedPacket& packet, const TrackSet& available, Moment now);

  /// Offers all that a newcomer needs of a sender.
  void catch_up(const NewestGroups& groups, Moment now);

  /// Offers a sender's meshes again if they were passed over for a light level, and the sender has
  /// sent no key since, as one that is paused does not. Returns whether it did.
  bool give_up_waiting(std::uint32_t sender, const NewestGroups& groups, Moment now);

  /// Sends a sender's asset from its first piece, as it comes, whenever nothing else waits. Pieces
  /// are never dropped, and a goodbye waits for them. Asking for the same again changes nothing.
  void send_asset(std::uint32_t sender, std::shared_ptr<const AssetPieces> pieces);

  /// Whether it was asked to send this one.
  [[nodiscard]] bool sends_asset(std::uint32_t sender, const AssetPieces* pieces) const;

  /// Drops the meshes that wait. Each mesh track goes on at its next key.
  void drop_meshes();

  /// Of the oldest frame that waits.
  [[nodiscard]] Moment::duration longest_wait(Moment now) const {
    return queue_.empty() ? Moment::duration() : now - queue_.front().since;
  }

  /// Null if nothing waits.
  SharedPacket pop();

  [[nodiscard]] bool empty() const;

  /// The tracks that it would like senders to send. A link that has not moved since it fell behind
  /// asks for none of the ladder, so that nobody works for a viewer who has stopped reading.
  [[nodiscard]] TrackSet demand() const;

 private:
  struct Waiting {
    SharedPacket packet;
    Moment since;
  };

  /// The tracks of one sender whose groups are whole so far.
  struct OpenTracks {
    std::optional<Track> on_ladder;
    std::set<Track> others;
    /// When the ladder began to apply to this sender.
    std::optional<Moment> since;
    /// When the last key of a mesh came, if the wait for the light level then left it with none.
    std::optional<Moment> passed_over;
  };

  struct Transfer {
    std::shared_ptr<const AssetPieces> pieces;
    std::size_t sent = 0;

    [[nodiscard]] bool has_next() const { return sent < pieces->size(); }
  };

  SharedPacket pop_piece();
  [[nodiscard]] bool is_at_poses() const;
  [[nodiscard]] bool is_behind(Moment now) const;
  std::size_t fall_back(Moment now);
  [[nodiscard]] std::optional<Track> best_of(const TrackSet& available, bool awaits_light) const;
  bool admits(const MessageHeader& header, const TrackSet& available, Moment now);

  Subscription subscription_;
  std::deque<Waiting> queue_;
  std::size_t bytes_ = 0;
  std::map<std::uint32_t, OpenTracks> open_;
  std::map<std::uint32_t, Transfer> transfers_;
  /// Held back, each until its sender's transfer is over.
  std::map<std::uint32_t, SharedPacket> goodbyes_;
  std::size_t rung_ = 0;
  Moment last_step_;
  bool was_last_step_up_ = false;
  bool is_stalled_ = false;
  /// When a sender was last seen who has meshes and no poses.
  std::optional<Moment> poseless_seen_;
  std::chrono::seconds patience_ = kFirstPatience;
};

}  // namespace telemesh
