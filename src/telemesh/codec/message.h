#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "telemesh/core/result.h"

namespace telemesh {

/// What a message belongs to (docs/protocol.md). Other values are passed on and over.
enum class Track : std::uint8_t {
  kPerformer = 0,
  kAudio = 1,
  kMesh = 2,
  kMeshLight = 3,
  kMeshJpeg = 4,
  kMeshJpegLight = 5,
  kSkeleton = 6,
  kAsset = 7,
  kModel = 8,
  kNamedAsset = 9,
  kPose = 10,
  kSpectral = 14,
  kSpectralLight = 15,
  kCage = 19,
  kGraph = 20,
  kMatrix = 21,
  kShard = 22,
  kEndOfFile = 255,
};

/// Empty for a track without a name.
std::string_view name_of(Track track);
std::optional<Track> track_named(std::string_view name);

inline constexpr std::array kMeshTracks = {Track::kMesh, Track::kMeshLight, Track::kMeshJpeg,
                                           Track::kMeshJpegLight};

constexpr bool is_mesh_track(Track track) {
  return track >= Track::kMesh && track <= Track::kMeshJpegLight;
}
constexpr bool is_light_track(Track track) {
  return track == Track::kMeshLight || track == Track::kMeshJpegLight;
}
constexpr bool is_spectral_track(Track track) {
  return track == Track::kSpectral || track == Track::kSpectralLight;
}
constexpr bool is_jpeg_track(Track track) {
  return track == Track::kMeshJpeg || track == Track::kMeshJpegLight;
}

class TrackSet {
 public:
  TrackSet() = default;
  TrackSet(std::initializer_list<Track> tracks) {
    for (const Track track : tracks) add(track);
  }

  void add(Track track) { bits_.set(static_cast<std::size_t>(track)); }
  void add(const TrackSet& tracks) { bits_ |= tracks.bits_; }
  [[nodiscard]] bool has(Track track) const { return bits_[static_cast<std::size_t>(track)]; }
  bool operator==(const TrackSet&) const = default;

 private:
  std::bitset<256> bits_;
};

struct MessageHeader {
  static constexpr std::size_t kSize = 40;
  static constexpr std::size_t kLargestPayload = std::size_t{16} << 20;

  Track track = Track::kPerformer;
  /// It can be decoded without any earlier message.
  bool is_key = true;
  /// On the performer's track: the sender has left.
  bool is_last = false;
  /// With is_last: it did not say goodbye, and may return.
  bool is_lost = false;
  std::uint32_t sender = 0;
  int number = 0;
  std::int64_t timestamp_us = 0;
  /// When the frame reached the sender, as Unix time. 0 in files.
  std::int64_t arrival_us = 0;
  /// These two are filled in by write_message().
  std::uint32_t payload_size = 0;
  std::uint32_t payload_crc = 0;

  /// As they are stored.
  [[nodiscard]] int flags() const {
    return (is_key ? 1 : 0) | (is_last ? 2 : 0) | (is_lost ? 4 : 0);
  }
};

/// A message whose checksums hold. The payload is a view of the bytes that it was read from.
struct Message {
  MessageHeader header;
  std::string_view payload;
};

std::string write_message(const MessageHeader& header, std::string_view payload);

/// Reads and checks the header at the start of `bytes`.
Result<MessageHeader> read_message_header(std::string_view bytes);

/// `bytes` must be exactly one message.
Result<Message> read_message(std::string_view bytes);

/// From one key to the next. A little under a second, so that at 30 frames a second the 30th after
/// a key is the next.
inline constexpr std::int64_t kLongestGroupUs = 990'000;

}  // namespace telemesh
