#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/codec/message.h"
#include "telemesh/codec/scaled_numbers.h"

namespace telemesh {

/// One frame of a deforming object, in whole steps (docs/spectral-bitstream.md).
struct SpectralFrame {
  static constexpr float kRotationSteps = 1 << 15;

  /// The name of the asset that is its SpectralHead.
  std::string object;
  /// It is shown as soon as it comes, and stands until the next: nothing is guessed in between.
  bool is_held = false;
  /// A quaternion's x, y, z and w, and a translation. The shape is turned about the middle of its
  /// box.
  std::array<std::int32_t, 7> placement = {};
  /// In triples. The light level has only the first `light_triples`.
  std::vector<std::int32_t> coefficients = {};
  std::size_t light_triples = 0;
  /// Three for each vertex, or none.
  std::vector<std::int32_t> corrections = {};

  bool operator==(const SpectralFrame&) const = default;
};

/// What a group's earlier frames have taught about a stretch of coefficients.
struct SpectralLayerHistory {
  std::vector<std::int32_t> last;
  std::vector<std::int32_t> before_last;
  /// Of what prediction left of each triple.
  std::vector<std::uint32_t> sizes;
  ScaledNumbers numbers;
};

struct SpectralHistory {
  std::array<std::int32_t, 7> placement = {};
  std::array<RecentSize, 7> placement_sizes;
  std::array<SpectralLayerHistory, 2> layers;
};

class SpectralEncoder {
 public:
  /// A whole message with the sender, number and times of `header`. It is a key once a second.
  std::string encode(const SpectralFrame& frame, MessageHeader header);

  /// The next message is a key.
  void restart() { key_us_.reset(); }

 private:
  std::optional<std::int64_t> key_us_;
  /// The name and the counts.
  std::string key_start_;
  SpectralHistory history_;
};

/// The same frame on the light track. Nothing is coded again.
std::string light_spectral_message(const Message& message);

/// Of a key. Empty if it is damaged.
std::string spectral_object_named_in(std::string_view payload);

class SpectralDecoder {
 public:
  /// Takes the messages of a group in order. Safe on untrusted bytes. After an error it needs a
  /// key.
  Result<SpectralFrame> decode(const Message& message);

 private:
  bool has_key_ = false;
  std::string object_;
  std::size_t light_triples_ = 0;
  std::size_t triples_ = 0;
  std::size_t corrected_vertices_ = 0;
  SpectralHistory history_;
};

}  // namespace telemesh
