#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/network/packet.h"
#include "telemesh/pipelines/pose_backlog.h"
#include "telemesh/playback/asset_collector.h"

namespace telemesh {

/// Turns what a viewer gets into the messages of a .tmv. All senders are put on one clock that
/// starts at 0, each one's frames are numbered from 0 as they come, and what comes again after a
/// reconnection is left out.
class RoomRecorder {
 public:
  /// A sender's frames from `frame_limit` on are left out.
  RoomRecorder(std::function<void(std::string_view message)> write, std::optional<int> frame_limit)
      : write_(std::move(write)), frame_limit_(frame_limit) {}

  /// `now_us` is Unix time on the server's clock.
  void add(const Packet& packet, std::int64_t now_us);

  /// The senders whose characters are to be asked for now. It gives each once.
  std::vector<std::uint32_t> take_requests() { return std::exchange(requests_, {}); }

  /// Likewise the named assets: each sender, and a name.
  std::vector<std::pair<std::uint32_t, std::string>> take_wants() {
    return std::exchange(wants_, {});
  }

  /// One that was asked for, or else a stored mesh.
  void add_asset(std::uint32_t sender, Asset asset, bool was_wanted);

  /// Poses do not stand in for the meshes of a sender who has any.
  void insist_on_meshes() { insists_on_meshes_ = true; }

  /// Writes the poses that wait for a mesh which will not come any more.
  void flush_poses(std::int64_t now_us);

  /// Whether someone has sent nothing but poses, and no stored mesh to show them with.
  [[nodiscard]] bool lacks_stored_mesh() const;

  /// Whether the poses of someone are being recorded, or are about to be.
  [[nodiscard]] bool has_poses() const;

  /// The connection is lost, so nobody is known to be in the room.
  void lose_all();

  /// Those of the performer who has most.
  [[nodiscard]] int frames() const { return most_frames_; }

  /// How often a performer went without saying goodbye.
  [[nodiscard]] int losses() const { return losses_; }

  /// Whether it has all that was asked for, or all who sent frames have said goodbye.
  [[nodiscard]] bool is_complete() const;

 private:
  struct Sender {
    std::string card;
    bool is_card_written = false;
    bool is_present = false;
    std::optional<std::int64_t> shift_us;
    int frames = 0;
    int sounds = 0;
    int skeletons = 0;
    /// Its skeletons are its frames.
    bool is_avatar = false;
    /// As they came.
    std::optional<MessageHeader> last_frame;
    std::optional<MessageHeader> last_skeleton;
    std::optional<std::int64_t> last_sound_us;
    PoseBacklog poses;
    bool has_meshes = false;
    /// The next mesh must be a key, since poses have come between.
    bool needs_key = false;
  };

  void collect(const Packet& packet);
  void add_card(Sender& sender, const Packet& packet);
  void add_mesh(Sender& sender, const Packet& packet, std::int64_t now_us);
  void add_model(Sender& sender, const Packet& packet, std::int64_t now_us);
  void add_spectral(Sender& sender, const Packet& packet, std::int64_t now_us);
  bool add_frame(Sender& sender, MessageHeader header, std::string_view payload,
                 std::int64_t now_us);
  void write_poses(Sender& sender, const std::vector<Packet>& poses, std::int64_t now_us);
  void write_asset(std::uint32_t sender, const Asset& asset, Track track);
  void add_skeleton(Sender& sender, const Packet& packet, std::int64_t now_us);
  void write(Sender& sender, MessageHeader header, std::string_view payload, std::int64_t now_us);

  std::function<void(std::string_view)> write_;
  std::optional<int> frame_limit_;
  std::map<std::uint32_t, Sender> senders_;
  std::optional<std::int64_t> start_us_;
  AssetCollector assets_;
  std::vector<std::uint32_t> requests_;
  std::vector<std::pair<std::uint32_t, std::string>> wants_;
  std::set<std::string> written_assets_;
  bool insists_on_meshes_ = false;
  int most_frames_ = 0;
  int losses_ = 0;
  bool was_last_leaving_final_ = false;
};

}  // namespace telemesh
