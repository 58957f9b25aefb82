#include "telemesh/animation/limbs_by_name.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "telemesh/core/text.h"

namespace telemesh {
namespace {

/// What a bone is called in a message, and in files, with the surest name first.
struct BoneNames {
  std::string_view label;
  std::string_view names;
};

// "Shoulder" is the collarbone wherever there is an "arm" too, and "hip" likewise beside a "thigh".
constexpr std::array<BoneNames, 3> kArmNames = {
    {{"upper arm", "upperarm uparm armupper arm humerus shldr shldrbend shoulder"},
     {"forearm", "forearm lowerarm lowarm armlower forearmbend radius elbow"},
     {"hand", "wrist hand"}}};
constexpr std::array<BoneNames, 3> kLegNames = {
    {{"thigh", "upleg upperleg legupper thigh thighbend femur hip"},
     {"shin", "lowerleg lowleg leglower calf shin tibia knee leg"},
     {"foot", "ankle foot"}}};

/// A joint's name without its side, numbers and the prefixes of the program that made it.
struct PlainName {
  std::string part;
  std::optional<std::size_t> side;
};

std::vector<std::string> words_of_name(std::string_view name) {
  const auto is_upper = [&](std::size_t i) { return name[i] >= 'A' && name[i] <= 'Z'; };
  const auto is_lower = [&](std::size_t i) {
    return i < name.size() && name[i] >= 'a' && name[i] <= 'z';
  };
  std::vector<std::string> words(1);
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool is_letter = is_upper(i) || is_lower(i);
    const bool starts_word = is_upper(i) && i > 0 && (is_lower(i - 1) || is_lower(i + 1));
    if ((!is_letter || starts_word) && !words.back().empty()) words.emplace_back();
    if (is_letter) words.back() += to_lower(name.substr(i, 1));
  }
  return words;
}

PlainName plain_name(std::string_view name) {
  constexpr std::array<std::string_view, 14> kNoise = {"mixamorig", "bip",  "def",   "b",   "j",
                                                       "c",         "m",    "f",     "avg", "cc",
                                                       "base",      "bone", "joint", "jnt"};
  name.remove_prefix(name.find_last_of(":|") + 1);
  PlainName plain;
  for (std::string_view word : words_of_name(name)) {
    for (std::size_t side = 0; side < 2; ++side) {
      const std::string_view full = side == 0 ? "left" : "right";
      if (word != full.substr(0, 1) && !word.starts_with(full)) continue;
      plain.side = side;
      word.remove_prefix(std::min(word.size(), full.size()));
    }
    if (std::ranges::count(kNoise, word) == 0) plain.part += word;
  }
  return plain;
}

class NameSearch {
 public:
  explicit NameSearch(const Skeleton& skeleton) : skeleton_(&skeleton) {
    for (const Joint& joint : skeleton.joints()) names_.push_back(plain_name(joint.name));
  }

  /// The highest joint with the surest of `names`, among those above `below` if that is given.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view names,
                                                std::optional<std::size_t> side,
                                                std::optional<std::size_t> below) const {
    for (const std::string_view name : split(names, ' ')) {
      for (std::size_t j = 0; j < below.value_or(names_.size()); ++j) {
        const auto& [part, own_side] = names_[j];
        // The CMU skeleton's own names run the side into the part: "lfemur".
        const bool matches =
            (part == name && own_side == side) ||
            (side && !own_side && part == (*side == 0 ? "l" : "r") + std::string(name));
        if (matches && (!below || skeleton_->is_under(*below, j))) return j;
      }
    }
    return std::nullopt;
  }

  Limb find_limb(const std::array<BoneNames, 3>& bones, std::size_t side,
                 std::vector<std::string>& missing) const {
    std::array<std::size_t, 3> joints{};
    std::optional<std::size_t> below;
    for (std::size_t b = bones.size(); b-- > 0;) {
      if (const std::optional<std::size_t> joint = find(bones[b].names, side, below)) {
        below = joint;
        joints[b] = *joint;
      } else {
        missing.push_back(fmt::format("{} {}", side == 0 ? "left" : "right", bones[b].label));
      }
    }
    return {joints[0], joints[1], joints[2]};
  }

 private:
  const Skeleton* skeleton_;
  std::vector<PlainName> names_;
};

}  // namespace

NamedLimbs find_limbs_by_name(const Skeleton& skeleton) {
  const NameSearch search(skeleton);
  NamedLimbs found;
  const std::optional<std::size_t> head = search.find("head", std::nullopt, std::nullopt);
  if (!head) found.missing.emplace_back("head");
  found.body.head = head.value_or(0);
  for (std::size_t side = 0; side < 2; ++side) {
    found.body.arms[side] = search.find_limb(kArmNames, side, found.missing);
    found.body.legs[side] = search.find_limb(kLegNames, side, found.missing);
  }
  return found;
}

}  // namespace telemesh
