#pragma once

#include <Eigen/Geometry>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "telemesh/animation/model.h"

namespace telemesh {

// The three methods, predictions and binarisations of Ahmad 2014, section 3.9, in telemesh's own
// bitstream, which docs/model-bitstream.md defines. It is not MPEG-4's.

enum class ModelCodec : std::uint8_t {
  /// Quantisation alone: the fastest. It always keeps the order.
  kQbcr,
  /// Each face by the vertices that it shares with the one before. Faces keep their order.
  kSva,
  /// Triangle fans: the smallest.
  kTfan,
};
inline constexpr std::array<std::string_view, 3> kModelCodecNames = {"qbcr", "sva", "tfan"};

enum class Prediction : std::uint8_t {
  kNone,
  kDifferential,
  kXor,
  kAdaptive,
  kCircular,
  kParallelogram,
  /// Several parallelograms, with weights that are fitted to the model.
  kFitted,
};
inline constexpr std::array<std::string_view, 7> kPredictionNames = {
    "none", "differential", "xor", "adaptive", "circular", "parallelogram", "fitted"};

enum class Binarization : std::uint8_t { kFixedLength, kBpc, kFourBit, kArithmetic, kExpGolomb };
inline constexpr std::array<std::string_view, 5> kBinarizationNames = {"fixed", "bpc", "4c",
                                                                       "arithmetic", "exp-golomb"};

/// Bits for each component. A value comes back within half a step of 1 / (2^bits - 1) of its range.
struct AttributeBits {
  static constexpr int kFewest = 2;
  static constexpr int kMost = 21;

  /// The range is the longest side of the bounding box.
  int position = 14;
  /// For each of the two coordinates of the octahedral map, which has 2^bits - 2 steps.
  int normal = 10;
  /// The range is the longer side of their bounding box.
  int uv = 12;
  int color = 8;
  int weight = 8;
};

struct ModelCoding {
  ModelCodec codec = ModelCodec::kTfan;
  AttributeBits bits = {};
  /// The farthest that a vertex may move, in the model's units. It replaces `bits.position`.
  std::optional<double> max_error = {};
  /// If not set, the encoder picks for each attribute. kQbcr has only kNone and kFixedLength.
  std::optional<Prediction> prediction = {};
  std::optional<Binarization> binarization = {};
  /// Vertices and faces come back in their order, each face from the same corner. Otherwise the
  /// vertices of a mesh that no face uses are dropped.
  bool keeps_order = false;
  /// Positions are quantised in this box, widened if it must be. The frames of a sequence should
  /// share one, so that what is still does not shimmer.
  Eigen::AlignedBox3f bounds = {};
};

}  // namespace telemesh
