#pragma once

#include "telemesh/pipelines/take_broadcaster.h"

namespace telemesh {

/// A take is worked in chunks of so many of its chosen frames. Any can be made alone.
inline constexpr std::size_t kFramesInChunk = 30;

/// Where the chunks of a .tmv go, in rising order.
class ChunkSink {
 public:
  ChunkSink() = default;
  ChunkSink(const ChunkSink&) = delete;
  ChunkSink& operator=(const ChunkSink&) = delete;
  virtual ~ChunkSink() = default;

  [[nodiscard]] virtual bool needs(std::size_t chunk) const = 0;
  virtual void add(std::size_t chunk, std::string_view message) = 0;
  /// It may have got no message.
  virtual void end(std::size_t chunk) = 0;
  /// After the last.
  virtual void commit() = 0;
};

/// Gives a sink the chunks that it needs, each with the same bytes whichever others are made. Sound
/// looks back without bound, so it is coded from the start, and dropped where it is not needed.
class ChunkBroadcaster {
 public:
  /// `numbers` are all the chosen frames of the take. All three must outlive this.
  ChunkBroadcaster(TakeBroadcaster& broadcaster, std::span<const int> numbers, ChunkSink& sink)
      : broadcaster_(&broadcaster), numbers_(numbers), sink_(&sink) {}

  /// The frame that was just shaped. It must be of a needed chunk.
  void add(const FrameGroup& group) {
    const auto index = static_cast<std::size_t>(std::ranges::lower_bound(numbers_, group.number) -
                                                numbers_.begin());
    reach(index + 1);
    broadcaster_->prepare(group, {.number = group.number, .timestamp_us = group.timestamp_us});
    broadcaster_->encode({Track::kMesh}, [&](const std::string& message) {
      sink_->add(index / kFramesInChunk, message);
    });
    give_sound();
    if (reached_ % kFramesInChunk == 0) end_chunk();
  }

  /// After the last frame that could be made.
  void finish() {
    std::size_t end = numbers_.size();
    while (end > reached_ && !sink_->needs((end - 1) / kFramesInChunk)) --end;
    reach(end);
    end_chunk();
  }

 private:
  void reach(std::size_t end) {
    for (; reached_ < end; ++reached_) {
      if (reached_ % kFramesInChunk == 0) {
        end_chunk();
        broadcaster_->begin_chunk();
        if (sink_->needs(reached_ / kFramesInChunk)) open_ = reached_ / kFramesInChunk;
      }
      std::vector<std::string> heard = broadcaster_->hear(numbers_[reached_]);
      if (open_) std::ranges::move(heard, std::back_inserter(sound_));
    }
  }

  void give_sound() {
    for (const std::string& message : std::exchange(sound_, {})) sink_->add(open_.value(), message);
  }

  void end_chunk() {
    give_sound();
    if (const std::optional<std::size_t> chunk = std::exchange(open_, std::nullopt))
      sink_->end(*chunk);
  }

  TakeBroadcaster* broadcaster_;
  std::span<const int> numbers_;
  ChunkSink* sink_;
  /// How many of the numbers have been heard.
  std::size_t reached_ = 0;
  std::optional<std::size_t> open_;
  /// Of the open chunk. It waits for the card.
  std::vector<std::string> sound_;
};

}  // namespace telemesh
