#include "telemesh/formats/bvh_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "telemesh/core/text.h"

namespace telemesh {
namespace {

constexpr std::size_t kDeepestBvhJoint = 256;
constexpr std::size_t kMostBvhJoints = 4096;
/// Beyond this, the squares of lengths overflow a float.
constexpr double kLargestBvhNumber = 1e12;

/// In the order of their three kinds, then of the axes.
constexpr std::array<std::string_view, 9> kBvhChannels = {"xposition", "yposition", "zposition",
                                                          "xrotation", "yrotation", "zrotation",
                                                          "xscale",    "yscale",    "zscale"};

/// The words of a text. A brace is a word of its own, and a colon is a space.
class BvhWords {
 public:
  explicit BvhWords(std::string_view text) : text_(text) {}

  /// Empty at the end.
  std::string_view next() {
    const auto is_space = [](char c) { return static_cast<unsigned char>(c) <= ' ' || c == ':'; };
    const auto is_brace = [](char c) { return c == '{' || c == '}'; };
    for (; at_ < text_.size() && is_space(text_[at_]); ++at_) line_ += text_[at_] == '\n' ? 1 : 0;
    const std::size_t start = at_;
    while (at_ < text_.size() && !is_space(text_[at_]) && !is_brace(text_[at_])) ++at_;
    if (at_ == start && at_ < text_.size()) ++at_;
    return word_ = text_.substr(start, at_ - start);
  }

  bool next_is(std::string_view keyword) { return to_lower(next()) == keyword; }

  /// The rest of the line, up to a brace.
  std::string_view name() {
    const std::size_t start = at_;
    at_ = std::min(text_.find_first_of("{\n", at_), text_.size());
    return trim(text_.substr(start, at_ - start));
  }

  std::optional<double> next_number() {
    const std::optional<double> value = parse_number_with_comma(next());
    return value && std::abs(*value) <= kLargestBvhNumber ? value : std::nullopt;
  }

  /// About the last word.
  [[nodiscard]] Error expected(std::string_view what) const {
    if (word_.empty()) {
      return {fmt::format("the file ends at line {}, before {}. Was it cut off?", line_, what)};
    }
    std::string shown(word_.substr(0, 30));
    std::ranges::replace_if(shown, [](unsigned char c) { return c > '~'; }, '?');
    return {fmt::format("line {} has \"{}\" where a BVH file has {}.", line_, shown, what)};
  }

  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] bool is_at_end() const { return word_.empty(); }

 private:
  std::string_view text_;
  std::string_view word_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
};

struct BvhHierarchy {
  std::vector<Joint> joints;
  /// For each joint, indices into kBvhChannels.
  std::vector<std::vector<int>> channels;
  std::size_t channel_count = 0;
};

/// From after the joint's keyword to the end of its channels.
std::optional<Error> read_bvh_joint(BvhWords& words, std::optional<std::size_t> parent,
                                    bool is_end_site, BvhHierarchy& hierarchy) {
  Joint joint = {std::string(words.name()), parent, {}};
  if (is_end_site && parent) joint.name = hierarchy.joints[*parent].name + "_End";
  if (!words.next_is("{")) return words.expected("\"{\"");
  if (!words.next_is("offset")) return words.expected("OFFSET");
  for (float& coordinate : joint.rest.translation) {
    const std::optional<double> value = words.next_number();
    if (!value) return words.expected("the three numbers of an OFFSET");
    coordinate = static_cast<float>(*value);
  }
  hierarchy.joints.push_back(std::move(joint));
  std::vector<int>& channels = hierarchy.channels.emplace_back();
  if (!BvhWords(words).next_is("channels")) return std::nullopt;
  words.next();
  const std::optional<std::int64_t> count = parse_integer(words.next());
  if (!count || *count < 0 || *count > 9) return words.expected("a count of 0 to 9 channels");
  while (std::ssize(channels) < *count) {
    const auto known =
        std::ranges::find(kBvhChannels, to_lower(words.next())) - kBvhChannels.begin();
    if (known == std::ssize(kBvhChannels)) return words.expected("a channel such as Xrotation");
    channels.push_back(static_cast<int>(known));
  }
  hierarchy.channel_count += channels.size();
  return std::nullopt;
}

/// Up to and including the word MOTION.
Result<BvhHierarchy> read_bvh_hierarchy(BvhWords& words) {
  if (!words.next_is("hierarchy")) return words.expected("HIERARCHY");
  BvhHierarchy hierarchy;
  std::vector<std::size_t> open;
  while (true) {
    const std::string word = to_lower(words.next());
    if (open.empty() && word == "motion" && !hierarchy.joints.empty()) return hierarchy;
    if (!open.empty() && word == "}") {
      open.pop_back();
      continue;
    }
    if (open.empty() ? word != "root" : word != "joint" && word != "end") {
      return words.expected(open.empty() ? "ROOT or MOTION" : "JOINT, End Site or \"}\"");
    }
    if (open.size() == kDeepestBvhJoint || hierarchy.joints.size() == kMostBvhJoints) {
      return Error{fmt::format(
          "line {}: joints are nested more than {} deep, or there are more than {}. No real "
          "skeleton is like that.",
          words.line(), kDeepestBvhJoint, kMostBvhJoints)};
    }
    const auto parent = open.empty() ? std::nullopt : std::optional(open.back());
    open.push_back(hierarchy.joints.size());
    if (auto error = read_bvh_joint(words, parent, word == "end", hierarchy)) return *error;
  }
}

/// All the numbers of `frame_count` frames.
Result<std::vector<float>> read_bvh_values(BvhWords& words, std::size_t frame_count,
                                           std::size_t channel_count) {
  std::vector<float> values;
  while (const std::optional<double> value = words.next_number()) {
    values.push_back(static_cast<float>(*value));
  }
  // What stands in the place of a last, half-written number is not worth a message of its own.
  if (!words.is_at_end() && !BvhWords(words).next().empty()) return words.expected("a number");
  const std::size_t whole = values.size() / channel_count;
  const std::size_t over = values.size() % channel_count;
  if (whole == frame_count && over == 0) return values;
  return Error{fmt::format(
      "the file declares {} of {}, but holds {}{}. {}", count_of(frame_count, "frame"),
      count_of(channel_count, "channel"), whole,
      over > 0 ? fmt::format(" and {} more", count_of(over, "number")) : "",
      whole < frame_count ? "Was it cut off? Copy it again, or correct its \"Frames:\" line."
                          : "Correct its \"Frames:\" line, or its CHANNELS.")};
}

void add_bvh_keys(std::span<const int> channels, std::span<const float> values, Transform joint,
                  double time_s, JointTrack& track) {
  std::array<bool, 3> has_kind{};
  for (std::size_t c = 0; c < channels.size(); ++c) {
    const int kind = channels[c] / 3;
    const int axis = channels[c] % 3;
    has_kind[static_cast<std::size_t>(kind)] = true;
    if (kind == 1) {
      joint.rotation *= Eigen::Quaternionf(Eigen::AngleAxisf(
          values[c] * std::numbers::pi_v<float> / 180, Eigen::Vector3f::Unit(axis)));
    } else {
      (kind == 0 ? joint.translation : joint.scale)[axis] = values[c];
    }
  }
  const auto add = [&](auto& keys, const auto& value) {
    keys.times_s.push_back(time_s);
    keys.values.push_back(value);
  };
  if (has_kind[0]) add(track.translation, joint.translation);
  if (has_kind[1]) add(track.rotation, joint.rotation.normalized());
  if (has_kind[2]) add(track.scale, joint.scale);
}

}  // namespace

Result<Motion> decode_bvh(std::string_view bytes) {
  std::string text = normalize_text(bytes);
  // Text that went through a web page has no-break spaces.
  for (std::size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;) {
    text[at] = text[at + 1] = ' ';
  }
  BvhWords words(text);
  const Result<BvhHierarchy> hierarchy = read_bvh_hierarchy(words);
  if (!hierarchy) return hierarchy.error();
  if (hierarchy->channel_count == 0) return Error{"no joint has CHANNELS, so nothing can move."};

  if (!words.next_is("frames")) return words.expected("\"Frames:\"");
  const std::optional<std::int64_t> frames = parse_integer(words.next());
  if (!frames || *frames < 1) return words.expected("a count of 1 or more frames");
  if (!words.next_is("frame") || !words.next_is("time")) return words.expected("\"Frame Time:\"");
  const std::optional<double> frame_time_s = words.next_number();
  if (!frame_time_s || *frame_time_s < 1e-4 || *frame_time_s > 10) {
    return words.expected("a frame time of 0.0001 to 10 seconds");
  }
  const auto frame_count = static_cast<std::size_t>(*frames);
  const auto values = read_bvh_values(words, frame_count, hierarchy->channel_count);
  if (!values) return values.error();
  Result<Skeleton> skeleton = Skeleton::create(hierarchy->joints);
  if (!skeleton) return skeleton.error();

  Motion motion = {*std::move(skeleton), {}, frame_count, *frame_time_s};
  std::size_t column = 0;
  for (std::size_t j = 0; j < hierarchy->joints.size(); ++j) {
    const std::vector<int>& channels = hierarchy->channels[j];
    if (channels.empty()) continue;
    JointTrack& track = motion.clip.tracks.emplace_back();
    track.joint = j;
    for (std::size_t frame = 0; frame < frame_count; ++frame) {
      add_bvh_keys(channels, std::span(*values).subspan(frame * hierarchy->channel_count + column),
                   hierarchy->joints[j].rest, static_cast<double>(frame) * *frame_time_s, track);
    }
    column += channels.size();
  }
  return motion;
}

}  // namespace telemesh
