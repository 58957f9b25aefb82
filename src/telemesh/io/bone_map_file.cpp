#include "telemesh/io/bone_map_file.h"

#include <algorithm>

#include "telemesh/io/files.h"
#include "telemesh/io/json_value.h"

namespace telemesh {
namespace {

/// The members of an object that may be absent.
std::vector<std::pair<std::string, JsonValue>> members_in_map(const JsonValue& map,
                                                              const char* key) {
  std::vector<std::pair<std::string, JsonValue>> members;
  if (!map.has(key)) return members;
  const JsonValue object = map[key];
  if (!object.json().is_object()) object.fail("must be an object, in { }.");
  for (const auto& item : object.json().items()) {
    members.emplace_back(
        item.key(), JsonValue(item.value(), fmt::format("{} \"{}\"", object.where(), item.key())));
  }
  return members;
}

/// One name, or a list of them.
std::vector<std::string> joint_names_in(const JsonValue& value) {
  if (!value.json().is_array()) return {value.text()};
  std::vector<std::string> names;
  for (const JsonValue& item : value.items()) names.push_back(item.text());
  return names;
}

PartJointNames read_part_names(const JsonValue& map, const char* key) {
  PartJointNames names;
  for (const auto& [name, value] : members_in_map(map, key)) {
    std::string part = to_lower(trim(name));
    std::ranges::replace(part, '_', ' ');
    const auto* const known = std::ranges::find(kBodyPartNames, part);
    if (known == kBodyPartNames.end())
      value.fail(fmt::format("is no part. Choose from {}.", fmt::join(kBodyPartNames, ", ")));
    names[static_cast<std::size_t>(known - kBodyPartNames.begin())] = value.text();
  }
  return names;
}

}  // namespace

BoneMap read_bone_map(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 6> kKeys = {"format",    "version", "motion",
                                                     "character", "drives",  "still"};
  const OrderedJson json = parse_json(read_text_file(path), path.string());
  const JsonValue file(json, path.string());
  if (file.has("format") && to_lower(trim(file["format"].text())) != "telemesh-bone-map")
    file["format"].fail("must be \"telemesh-bone-map\".");
  if (file.has("version") && file["version"].number() != 1)
    file["version"].fail("must be 1: a later one needs a newer telemesh.");
  // A misspelt key would otherwise leave the mapping as it was, without a word.
  for (const auto& item : json.items()) {
    if (std::ranges::count(kKeys, item.key()) > 0) continue;
    file.fail(fmt::format("has \"{}\", but its keys are {}.", item.key(), fmt::join(kKeys, ", ")));
  }
  BoneMap map = {read_part_names(file, "motion"), read_part_names(file, "character"), {}, {}};
  for (const auto& [source, targets] : members_in_map(file, "drives")) {
    for (const std::string& target : joint_names_in(targets))
      map.drives.emplace_back(source, target);
  }
  if (file.has("still")) map.still = joint_names_in(file["still"]);
  return map;
}

}  // namespace telemesh
