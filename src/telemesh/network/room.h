#pragma once

#include <functional>
#include <list>
#include <map>
#include <string>

#include "telemesh/network/asset_store.h"
#include "telemesh/network/control.h"
#include "telemesh/network/metrics.h"

namespace telemesh {

/// A viewer or a sender, as a room sees it. None of these may call back into the room.
class Member {
 public:
  Member() = default;
  Member(const Member&) = delete;
  Member& operator=(const Member&) = delete;
  virtual ~Member() = default;

  /// To a viewer: its outbox has something.
  virtual void wake() {}
  /// To a viewer: the roster, as text.
  virtual void tell(const std::string& /*text*/) {}
  /// To a sender: what viewers want, and whether there are any.
  virtual void want(const TrackSet& /*tracks*/, bool /*is_watched*/) {}
  /// To a sender: another with the same number has come. It is no longer in the room.
  virtual void replace() {}
  /// To a sender: what viewers need of its named assets.
  virtual void ask(const Needs& /*needs*/) {}
  /// To a sender: what a viewer does to its cage.
  virtual void edit(const CageEdit& /*edit*/) {}
};

/// Passes each sender's packets to each viewer's outbox. It knows no sockets and no clock.
class Room {
 public:
  enum class Standing : std::uint8_t {
    kViewer,
    /// It has no subscription yet, and is not in the roster.
    kMeasured,
    /// A viewer's second connection. It may be at another server than the first.
    kCompanion,
  };

  struct Viewer {
    Member* member;
    std::string name;
    Outbox outbox;
    Standing standing = Standing::kViewer;
    AssetFeed feed = {};
  };
  using Seat = std::list<Viewer>::iterator;

  /// `counts` must outlive this.
  explicit Room(ServerCounts& counts) : counts_(&counts) {}

  /// The viewer's outbox starts with what a newcomer needs.
  Seat add_viewer(Member& member, std::string name, Subscription subscription, Moment now,
                  Standing standing = Standing::kViewer);
  void remove_viewer(Seat seat) { viewers_.erase(seat); }

  /// Makes a viewer of one who was being measured.
  void seat(Seat seat, Subscription subscription, Moment now);

  /// What the senders would send a viewer.
  [[nodiscard]] Offer offer(bool takes_jpeg, Moment now) const;

  AssetShelves& shelves() { return store_.shelves(); }
  AssetStore& store() { return store_; }

  /// Tells each sender here what viewers need of it. Returns the same for the senders elsewhere.
  /// Call it a few times a second.
  std::vector<Needs> pass_on_needs(Moment now);

  /// Null if that sender is not on show.
  [[nodiscard]] std::shared_ptr<const AssetPieces> asset_of(std::uint32_t sender) const;

  /// False if the room has too many.
  bool add_sender(std::uint32_t sender, Member& member, Moment now);
  /// If it has not said goodbye, viewers hear that it is lost.
  void remove_sender(std::uint32_t sender, Moment now);

  /// From a sender here or at another server.
  void publish(const SharedPacket& packet, Moment now);

  /// Passes it to its sender, here or at another server.
  void edit(const CageEdit& edit);

  /// Some of a sender's messages were lost on their way here.
  void interrupt(std::uint32_t sender);

  /// The viewers at other servers, and what they want.
  void set_elsewhere(Roster roster, const TrackSet& demand, std::size_t companions = 0);

  /// Tells members what has changed. Call it a few times a second.
  void refresh();

  /// Gives the full level of a paused sender to viewers that wait for its light one. Call it a few
  /// times a second.
  void end_waits(Moment now);

  /// This server's part of the room, without what only its bridge knows.
  [[nodiscard]] Presence presence() const;

  /// The cards and newest groups of the senders here.
  void for_each_own_packet(FunctionRef<void(const SharedPacket&)> visit) const;

  /// It hears each packet that a sender here publishes.
  void relay_to(std::function<void(const SharedPacket&)> relay) { relay_ = std::move(relay); }

  /// It hears each edit for a sender elsewhere.
  void relay_edits_to(std::function<void(const CageEdit&)> relay) {
    edit_relay_ = std::move(relay);
  }

  [[nodiscard]] std::size_t viewer_count() const { return seat_count() - companion_count(); }
  [[nodiscard]] std::size_t companion_count() const;
  [[nodiscard]] std::size_t seat_count() const { return viewers_.size(); }
  [[nodiscard]] std::size_t sender_count() const { return senders_.size(); }
  [[nodiscard]] bool is_own(std::uint32_t sender) const { return senders_.contains(sender); }
  [[nodiscard]] bool is_showing(std::uint32_t sender) const { return streams_.contains(sender); }

 private:
  void set_demand(const TrackSet& demand, bool is_watched);
  void publish_asset(const SharedPacket& packet, Moment now);

  ServerCounts* counts_;
  std::list<Viewer> viewers_;
  std::map<std::uint32_t, Member*> senders_;
  /// Of those, here or elsewhere, who have sent a card and not left.
  std::map<std::uint32_t, NewestGroups> streams_;
  std::function<void(const SharedPacket&)> relay_;
  std::function<void(const CageEdit&)> edit_relay_;
  Roster roster_elsewhere_;
  TrackSet demand_elsewhere_;
  std::size_t companions_elsewhere_ = 0;
  AssetStore store_;
  Moment told_lacks_;
  /// As members last heard them.
  Roster roster_;
  TrackSet demand_;
  bool is_watched_ = false;
  bool has_newcomer_ = false;
};

}  // namespace telemesh
