#include "telemesh/codec/skeleton_codec.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/stereographic.h"

namespace telemesh {
namespace {

constexpr std::uint8_t kSkeletonCodec = 1;
constexpr float kStepsPerMeter = 1000;
constexpr float kStepsPerTurnUnit = 1024;
constexpr float kConfidenceSteps = 3;
constexpr std::int32_t kFarthestSteps = 1 << 24;

constexpr std::size_t kFirstRotation = 3;
constexpr std::size_t kFirstMeasure = kFirstRotation + 3 * kBoneCount;
constexpr std::size_t kFirstConfidence = kFirstMeasure + Physique::measures().size();

/// Indices of SkeletonGroup::models. Those below these are for motion, by its last miss.
constexpr std::size_t kMeasureModel = 6;
constexpr std::size_t kConfidenceModel = 7;
constexpr std::size_t kNewcomerModel = 8;
constexpr std::size_t kPersonModel = 9;

using BodySteps = std::array<std::int32_t, SkeletonGroup::kChannels>;

std::pair<std::int32_t, std::int32_t> range_of_channel(std::size_t channel) {
  if (channel < kFirstRotation) return {-kFarthestSteps, kFarthestSteps};
  if (channel < kFirstMeasure) return {-1024, 1024};
  return channel < kFirstConfidence ? std::pair(1, 4000) : std::pair(0, 3);
}

BodySteps steps_of_body(const TrackedBody& body) {
  BodySteps steps{};
  std::size_t channel = 0;
  const auto put = [&](float value) {
    const auto [low, high] = range_of_channel(channel);
    steps[channel++] = static_cast<std::int32_t>(std::lround(std::clamp(
        std::isnan(value) ? 0 : value, static_cast<float>(low), static_cast<float>(high))));
  };
  for (const float meters : body.pose.position) put(kStepsPerMeter * meters);
  for (const Eigen::Quaternionf& rotation : body.pose.rotations) {
    for (const float part : stereographic_of(rotation)) put(kStepsPerTurnUnit * part);
  }
  for (const auto measure : Physique::measures()) put(kStepsPerMeter * body.physique.*measure);
  // Only a point that is a guess has none.
  for (const float share : body.confidence)
    put(share > 0 ? std::max(kConfidenceSteps * share, 1.0F) : 0);
  return steps;
}

TrackedBody body_of_channels(int person, const SkeletonGroup::Person& channels) {
  TrackedBody body;
  body.person = person;
  std::size_t channel = 0;
  const auto take = [&] { return static_cast<float>(channels[channel++].value); };
  for (float& meters : body.pose.position) meters = take() / kStepsPerMeter;
  for (Eigen::Quaternionf& rotation : body.pose.rotations) {
    Eigen::Vector3f p;
    for (float& part : p) part = take() / kStepsPerTurnUnit;
    rotation = rotation_of_stereographic(p);
  }
  for (const auto measure : Physique::measures()) body.physique.*measure = take() / kStepsPerMeter;
  for (float& share : body.confidence) share = take() / kConfidenceSteps;
  body.points = table_points(body.physique, bone_frames(body.physique, body.pose));
  return body;
}

int binary_digits(std::int32_t number) {
  return static_cast<int>(std::bit_width(static_cast<std::uint32_t>(std::abs(number))));
}

template <typename Coder>
std::int32_t code_signed(Coder& coder, SkeletonGroup::Lengths& lengths, std::int32_t number) {
  int digits = 0;
  while (digits < std::ssize(lengths) &&
         coder.code(lengths[static_cast<std::size_t>(digits)], digits < binary_digits(number))) {
    ++digits;
  }
  if (digits == 0) return 0;
  const auto size = static_cast<std::int32_t>(
      1U << (digits - 1) |
      coder.code_plain(static_cast<std::uint32_t>(std::abs(number)), digits - 1));
  return coder.code_plain(number < 0 ? 1 : 0, 1) != 0 ? -size : size;
}

/// Adds one person to `group.people`. The decoder's `person` and `steps` do not matter. False if
/// what it reads is out of range.
template <typename Coder>
bool code_person(Coder& coder, const std::map<int, SkeletonGroup::Person>& before,
                 SkeletonGroup& group, int person, const BodySteps& steps) {
  person = code_signed(coder, group.models[kPersonModel], person);
  if (person < 0 || group.people.contains(person)) return false;
  const auto known = before.find(person);
  const bool is_new = known == before.end();
  SkeletonGroup::Person& channels = group.people[person];
  if (!is_new) channels = known->second;
  for (std::size_t c = 0; c < channels.size(); ++c) {
    auto& [value, change, miss] = channels[c];
    const bool moves = c < kFirstMeasure;
    std::size_t model = c < kFirstConfidence ? kMeasureModel : kConfidenceModel;
    if (moves) model = static_cast<std::size_t>(std::min(binary_digits(miss), 5));
    if (is_new && c < kFirstConfidence) model = kNewcomerModel;
    // All of the last change would also repeat all of the tracker's noise.
    const std::int32_t guess = value + (moves ? 3 * change / 4 : 0);
    const std::int32_t now = guess + code_signed(coder, group.models[model], steps[c] - guess);
    const auto [low, high] = range_of_channel(c);
    if (now < low || now > high) return false;
    channels[c] = is_new ? SkeletonGroup::Channel{now}
                         : SkeletonGroup::Channel{now, now - value, now - guess};
  }
  return true;
}

}  // namespace

std::string SkeletonEncoder::encode(std::span<const TrackedBody> bodies, MessageHeader header) {
  header.track = Track::kSkeleton;
  header.is_key = group_.frames % SkeletonGroup::kMostFrames == 0 ||
                  header.timestamp_us < key_us_ || header.timestamp_us - key_us_ > kLongestGroupUs;
  if (header.is_key) {
    group_ = {};
    key_us_ = header.timestamp_us;
  }
  ++group_.frames;
  const auto before = std::exchange(group_.people, {});
  BinaryEncoder coder;
  for (const TrackedBody& body : bodies) {
    const int person = body.person & (kFarthestSteps - 1);
    if (group_.people.size() == SkeletonGroup::kMostPeople || group_.people.contains(person))
      continue;
    code_person(coder, before, group_, person, steps_of_body(body));
  }
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(kSkeletonCodec);
  writer.write<std::uint8_t>(group_.people.size());
  if (!group_.people.empty()) writer.write_bytes(coder.finish());
  return write_message(header, payload);
}

Result<std::vector<TrackedBody>> SkeletonDecoder::decode(const Message& message) {
  const int earlier = message.header.is_key ? 0 : group_.frames;
  if (message.header.is_key) group_ = {};
  group_.frames = 0;
  if (!message.header.is_key && earlier % SkeletonGroup::kMostFrames == 0) {
    return Error{"a skeleton comes without its key frame"};
  }
  if (is_pose_payload(message.payload)) return read_pose_payload(message.payload);
  ByteReader reader(message.payload);
  const auto codec = reader.read<std::uint8_t>();
  const auto count = reader.read<std::uint8_t>();
  if (!reader.has_failed() && codec != kSkeletonCodec) {
    return Error{"a skeleton is coded in a newer way; update telemesh"};
  }
  const auto before = std::exchange(group_.people, {});
  BinaryDecoder coder(reader.rest());
  bool is_sound = !reader.has_failed() && count <= SkeletonGroup::kMostPeople;
  for (int i = 0; is_sound && i < count; ++i) {
    is_sound = code_person(coder, before, group_, 0, {}) && !coder.has_failed();
  }
  if (!is_sound) return Error{"a skeleton is cut off or damaged"};
  group_.frames = earlier + 1;
  std::vector<TrackedBody> bodies;
  bodies.reserve(count);
  for (const auto& [person, channels] : group_.people)
    bodies.push_back(body_of_channels(person, channels));
  return bodies;
}

}  // namespace telemesh
