#pragma once

#include <fmt/format.h>
#include <vector>

#include "telemesh/codec/pose_codec.h"
#include "telemesh/network/room_viewer.h"
#include "telemesh/playback/pose_receiver.h"

namespace telemesh::bench {

/// A frame that a viewer would have drawn.
struct Picture {
  Moment at;
  /// Since it reached its sender.
  double delay_ms = 0;
  StreamLevel level = StreamLevel::kFull;
};

/// A viewer that adapts as the browser's does. It skins figures, and decodes no meshes.
class Watcher {
 public:
  struct Log {
    std::vector<Picture> pictures;
    /// Each level that it subscribed to, and when.
    std::vector<std::pair<Moment, StreamLevel>> levels;
    std::vector<Moment> stored_meshes;
  };

  explicit Watcher(const RoomUrl& url) {
    loop_.call([&] {
      viewer_.emplace(loop_, ClientOptions{url}, "", ReceptionOptions(),
                      RoomViewer::Callbacks{
                          .on_packet = [this](Line, const SharedPacket& packet) { see(*packet); },
                          .on_asset =
                              [this](std::uint32_t, const NamedAssetCollector::News& news) {
                                if (news.arrived && poses_.add_mesh(*news.arrived))
                                  log_.stored_meshes.push_back(current_moment());
                              }});
    });
  }
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;
  ~Watcher() { loop_.stop(); }

  Log log() {
    Log log;
    loop_.call([&] { log = log_; });
    return log;
  }

 private:
  void see(const Packet& packet) {
    const MessageHeader& header = packet.header;
    const Reception& reception = viewer_->reception();
    if (reception.has_subscribed() &&
        (log_.levels.empty() || log_.levels.back().second != reception.level()))
      log_.levels.emplace_back(current_moment(), reception.level());
    const bool shows_poses = reception.shows_poses(header.sender) && !log_.stored_meshes.empty();
    if (shows_poses ? header.track != Track::kPose : !is_mesh_track(header.track)) return;
    if (shows_poses) {
      const Result<std::vector<TrackedBody>> bodies = read_pose_payload(packet.payload());
      if (!bodies || poses_.show(*bodies, header.timestamp_us).empty()) return;
    }
    log_.pictures.push_back({current_moment(),
                             static_cast<double>(unix_time_us() - header.arrival_us) / 1000,
                             shows_poses                    ? StreamLevel::kPoses
                             : is_light_track(header.track) ? StreamLevel::kLight
                                                            : StreamLevel::kFull});
  }

  EventLoop loop_;
  PoseReceiver poses_;
  Log log_;
  std::optional<RoomViewer> viewer_;
};

}  // namespace telemesh::bench
