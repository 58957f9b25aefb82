#include "telemesh/pipelines/stream_graph.h"

#include "telemesh/broadcast/body_broadcaster.h"
#include "telemesh/pipelines/frame_sender.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/performer_player.h"
#include "telemesh/pipelines/stored_graph.h"

namespace telemesh {

namespace {

PerformerCard renamed_card(PerformerCard card, const StreamJob& job) {
  if (!job.name.empty()) card.name = job.name;
  return card;
}

class GraphSender {
 public:
  GraphSender(StoredGraph& stored, const StreamJob& job, Outfit outfit, Uplink& uplink,
              Executor& executor, Progress& progress)
      : stored_(&stored),
        uplink_(&uplink),
        outlet_(job, uplink),
        broadcaster_(renamed_card(stored.performer().card, job), std::move(outfit),
                     live_options(job).tracks, executor) {
    if (broadcaster_.has_meshes() && outlet_.takes_poses())
      poses_.emplace(job, uplink, outlet_, progress);
  }

  void send(const WalkedFrame& walked, MessageHeader header) {
    header.sender = uplink_->sender();
    header.arrival_us = unix_time_us() + uplink_->clock_offset_us();
    const auto publish = [&](std::string message) { outlet_.publish(std::move(message)); };
    const TrackSet tracks = outlet_.tracks(poses_ && poses_->is_usable());
    const TrackedBody body = stored_->body(walked);
    broadcaster_.encode_lead(body, header, tracks, publish);
    std::optional<MosaicFrame> made;
    const auto mesh = [&] { return made ? *made : made.emplace(stored_->mesh(walked)); };
    if (poses_) {
      poses_->send({&body, 1}, header, [&] {
        return tracks.has(Track::kPose) || !poses_->has_meshes() ? mesh() : MosaicFrame();
      });
    }
    if (broadcaster_.has_meshes() && has_mesh_track(tracks))
      broadcaster_.encode_mesh(mesh(), header, tracks, publish);
  }

  void restart() {
    broadcaster_.restart();
    if (poses_) poses_->restart();
  }

  void finish() {
    if (poses_) poses_->finish();
  }

  [[nodiscard]] std::uint64_t bytes() const {
    return outlet_.bytes() + (poses_ ? poses_->bytes() : 0);
  }

 private:
  StoredGraph* stored_;
  Uplink* uplink_;
  StreamOutlet outlet_;
  BodyBroadcaster broadcaster_;
  std::optional<LivePoses> poses_;
};

}  // namespace

void stream_graph(const Recording& recording, const StreamJob& job, const UplinkMaker& make_uplink,
                  Executor& executor, Progress& progress, StreamReport& report) {
  // Farther out, a float no longer holds a position to a tenth of a millimetre.
  constexpr float kFarthestM = 1000;
  StoredGraph stored(recording, executor);
  const MotionGraph& graph = stored.graph();
  const CastMember member{&recording, &stored.performer()};
  check_playable(member, job);
  const std::array uplinks = {make_uplink()};
  GraphSender sender(stored, job, outfit_for(member, job, progress), *uplinks[0], executor,
                     progress);
  job.on_ready();

  const std::chrono::microseconds interval(std::llround(1e6 * graph.frame_time_s));
  const Stopwatch since_start;
  GraphWalker walker(graph, 0);
  Moment due = current_moment();
  for (std::uint64_t count = 0; job.loops || count < graph.frame_count();
       ++count, due += interval) {
    if (rest_while_unwatched(uplinks, progress)) {
      sender.restart();
      walker = GraphWalker(graph, count);
    }
    if (current_moment() - due > std::chrono::milliseconds(500)) due = current_moment();
    const WalkedFrame walked = walker.next_frame();
    if (walked.world_from_frame.shift_m.norm() > kFarthestM) walker = GraphWalker(graph, count);
    if (job.loops && current_moment() - due > 2 * interval) {
      ++report.skipped;
      continue;
    }
    wait_until(due, progress);
    sender.send(walked, {.number = static_cast<int>(count % (1U << 30)),
                         .timestamp_us = static_cast<std::int64_t>(count) * interval.count()});
    ++report.frames;
    report.bytes = sender.bytes();
    report.duration_s = since_start.elapsed_ms() / 1000;
  }
  sender.finish();
  uplinks[0]->finish();
}

}  // namespace telemesh
