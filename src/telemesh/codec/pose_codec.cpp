#include "telemesh/codec/pose_codec.h"

#include <algorithm>
#include <bit>

#include "telemesh/codec/skeleton_codec.h"
#include "telemesh/codec/stereographic.h"

namespace telemesh {

namespace {

/// It follows the skeleton track's number, so that one decoder tells the two apart.
constexpr std::uint8_t kPoseCodec = 2;
constexpr std::size_t kPoseStartBytes = 2;
constexpr int kCoarsestPose = 7;
constexpr float kPoseStepsPerMeter = 1000;
constexpr float kPoseStepsPerTurnUnit = 512;
constexpr float kFarthestPoseSteps = 1 << 24;
// The orders of the exp-Golomb codes.
constexpr int kPositionOrder = 10;
constexpr int kMeasureOrder = 5;
constexpr int kTurnOrder = 4;

/// Bits, the highest of each byte first.
class PoseBitWriter {
 public:
  void write(std::uint32_t number, int bits) {
    for (int i = bits - 1; i >= 0; --i, ++count_) {
      if (count_ % 8 == 0) bytes_.push_back(0);
      bytes_.back() = static_cast<char>(bytes_.back() | (number >> i & 1) << (7 - count_ % 8));
    }
  }

  void write_unsigned(std::uint32_t number, int order) {
    const std::uint32_t shifted = number + (1U << order);
    const auto digits = static_cast<int>(std::bit_width(shifted));
    write(0, digits - order - 1);
    write(shifted, digits);
  }

  void write_rounded(float steps, int order) {
    const auto number = static_cast<std::int32_t>(std::lround(
        std::clamp(std::isnan(steps) ? 0 : steps, -kFarthestPoseSteps, kFarthestPoseSteps)));
    write_unsigned(static_cast<std::uint32_t>(number < 0 ? -2 * number - 1 : 2 * number), order);
  }

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
  std::size_t count_ = 0;
};

class PoseBitReader {
 public:
  explicit PoseBitReader(ByteReader& bytes) : bytes_(&bytes) {}

  std::uint32_t read(int bits) {
    std::uint32_t number = 0;
    for (int i = 0; i < bits; ++i, ++count_) {
      if (count_ % 8 == 0) byte_ = bytes_->read<std::uint8_t>();
      number = number << 1 | (byte_ >> (7 - count_ % 8) & 1U);
    }
    return number;
  }

  std::uint32_t read_unsigned(int order) {
    constexpr int kMostDigits = 26;
    int digits = order;
    while (digits <= kMostDigits && read(1) == 0) ++digits;
    is_too_large_ |= digits > kMostDigits;
    return (1U << digits) + read(digits) - (1U << order);
  }

  float read_rounded(int order) {
    const auto folded = static_cast<std::int32_t>(read_unsigned(order));
    const std::int32_t number = folded % 2 == 0 ? folded / 2 : -(folded + 1) / 2;
    return static_cast<float>(number);
  }

  [[nodiscard]] bool has_failed() const { return is_too_large_ || bytes_->has_failed(); }

 private:
  ByteReader* bytes_;
  std::uint8_t byte_ = 0;
  std::size_t count_ = 0;
  bool is_too_large_ = false;
};

/// What the measures are counted from, in millimetres. It is of the format, and Physique's defaults
/// are not.
constexpr std::array<float, 11> kUsualMeasures = {500, 225, 360, 180, 290, 255,
                                                  90,  420, 410, 130, 80};

/// Each step of `coarseness` doubles the rotations' step, and makes their codes a bit shorter.
std::string pose_bytes_of(const TrackedBody& body, int coarseness) {
  PoseBitWriter bits;
  bits.write_unsigned(static_cast<std::uint32_t>(body.person & kLargestPosePerson), 0);
  bits.write(static_cast<std::uint32_t>(coarseness), 3);
  float trust = 0;
  for (const float share : body.confidence) trust += share > 0 ? std::min(share, 1.0F) : 0;
  bits.write(static_cast<std::uint32_t>(std::lround(3 * trust / kTableJointCount)), 2);
  for (const float meters : body.pose.position)
    bits.write_rounded(kPoseStepsPerMeter * meters, kPositionOrder);
  for (std::size_t m = 0; m < kUsualMeasures.size(); ++m) {
    const float steps = kPoseStepsPerMeter * body.physique.*Physique::measures()[m];
    bits.write_rounded(std::clamp(steps, 1.0F, 4000.0F) - kUsualMeasures[m], kMeasureOrder);
  }
  const float steps_per_unit = std::ldexp(kPoseStepsPerTurnUnit, -coarseness);
  for (const Eigen::Quaternionf& rotation : body.pose.rotations) {
    for (const float part : stereographic_of(rotation))
      bits.write_rounded(steps_per_unit * part, std::max(kTurnOrder - coarseness, 0));
  }
  return bits.bytes();
}

std::optional<TrackedBody> read_pose_bytes(ByteReader& reader) {
  PoseBitReader bits(reader);
  TrackedBody body;
  body.person = static_cast<int>(bits.read_unsigned(0));
  const auto coarseness = static_cast<int>(bits.read(3));
  body.confidence.fill(static_cast<float>(bits.read(2)) / 3);
  bool is_sound = body.person <= kLargestPosePerson;
  for (float& meters : body.pose.position)
    meters = bits.read_rounded(kPositionOrder) / kPoseStepsPerMeter;
  for (std::size_t m = 0; m < kUsualMeasures.size(); ++m) {
    const float steps = kUsualMeasures[m] + bits.read_rounded(kMeasureOrder);
    is_sound &= steps >= 1 && steps <= 4000;
    body.physique.*Physique::measures()[m] = steps / kPoseStepsPerMeter;
  }
  const float steps_per_unit = std::ldexp(kPoseStepsPerTurnUnit, -coarseness);
  for (Eigen::Quaternionf& rotation : body.pose.rotations) {
    Eigen::Vector3f p;
    for (float& part : p)
      part = bits.read_rounded(std::max(kTurnOrder - coarseness, 0)) / steps_per_unit;
    is_sound &= p.cwiseAbs().maxCoeff() <= 1;
    rotation = rotation_of_stereographic(p);
  }
  if (!is_sound || bits.has_failed()) return std::nullopt;
  body.points = table_points(body.physique, bone_frames(body.physique, body.pose));
  return body;
}

}  // namespace

std::string write_pose_message(std::span<const TrackedBody> bodies, MessageHeader header) {
  bodies = bodies.first(std::min(bodies.size(), SkeletonGroup::kMostPeople));
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(kPoseCodec);
  writer.write<std::uint8_t>(bodies.size());
  for (const TrackedBody& body : bodies) {
    std::string bytes = pose_bytes_of(body, 0);
    for (int coarseness = 1;
         coarseness <= kCoarsestPose && kPoseStartBytes + bytes.size() > kLargestPosePayload;
         ++coarseness) {
      bytes = pose_bytes_of(body, coarseness);
    }
    writer.write_bytes(bytes);
  }
  header.track = Track::kPose;
  header.is_key = true;
  return write_message(header, payload);
}

bool is_pose_payload(std::string_view payload) {
  return payload.starts_with(static_cast<char>(kPoseCodec));
}

Result<std::vector<TrackedBody>> read_pose_payload(std::string_view payload) {
  if (!payload.empty() && !is_pose_payload(payload))
    return Error{"a pose is coded in a newer way; update telemesh"};
  const Error damaged{"a pose is cut off or damaged"};
  ByteReader reader(payload);
  reader.read<std::uint8_t>();
  const auto count = reader.read<std::uint8_t>();
  if (reader.has_failed() || count > SkeletonGroup::kMostPeople) return damaged;
  std::vector<TrackedBody> bodies;
  for (int i = 0; i < count; ++i) {
    const std::optional<TrackedBody> body = read_pose_bytes(reader);
    if (!body || std::ranges::count(bodies, body->person, &TrackedBody::person) > 0) return damaged;
    bodies.push_back(*body);
  }
  return bodies;
}

}  // namespace telemesh
