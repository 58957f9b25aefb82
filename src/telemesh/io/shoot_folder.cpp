#include "telemesh/io/shoot_folder.h"

#include <algorithm>

#include "telemesh/io/files.h"
#include "telemesh/io/image_listing.h"
#include "telemesh/io/json_value.h"
#include "telemesh/io/open_footage.h"

namespace telemesh {

bool is_shoot(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_directory(path, error)) return false;
  const bool has_stage =
      find_entry(path, "rig.json") && std::filesystem::is_directory(path / "stage", error);
  if (!has_stage && !std::filesystem::exists(path / ".tokens.json", error) &&
      takes_in_shoot(path).empty()) {
    return false;
  }
  // What has frames of its own opens as that, whatever else lies in it.
  const auto is_camera = [](const std::filesystem::directory_entry& entry) {
    return has_depth_folder(entry.path()) ||
           (entry.is_directory() && find_entry(entry.path(), "mask"));
  };
  return !is_footage(path) &&
         std::none_of(std::filesystem::directory_iterator(path, error), {}, is_camera);
}

std::vector<std::string> takes_in_shoot(const std::filesystem::path& shoot) {
  std::vector<std::string> names;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(shoot, error)) {
    if (std::filesystem::is_regular_file(entry.path() / "take.json", error))
      names.push_back(entry.path().filename().string());
  }
  std::ranges::sort(names);
  return names;
}

void refuse_shoot(const std::filesystem::path& path) {
  if (!is_shoot(path)) return;
  const std::vector<std::string> takes = takes_in_shoot(path);
  if (takes.empty()) {
    throw InputError("{} is a shoot that has no take yet.\nRecord one with `telemesh record`.",
                     path.string());
  }
  throw InputError("{} is a shoot, not a take. It holds {}.\nGive one of them, such as {}.",
                   path.string(), fmt::to_string(fmt::join(takes, ", ")),
                   (path / takes[0]).string());
}

std::optional<std::int64_t> read_take_stop_us(const std::filesystem::path& folder,
                                              const std::string& take_id,
                                              std::vector<std::string>& warnings) {
  const std::filesystem::path path = folder / "take.json";
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) return std::nullopt;
  try {
    const OrderedJson json = parse_json(read_text_file(path), path.string());
    const JsonValue take(json, path.string());
    if (!take.has("format") || take["format"].text() != "telemesh-gathering") return std::nullopt;
    if (take["version"].number() > 1) take.fail("is from a newer telemesh.");
    if (take["id"].text() != take_id || !take.has("stop_us")) return std::nullopt;
    // A double holds every whole number up to here.
    return static_cast<std::int64_t>(take["stop_us"].number_within(0, 9e15));
  } catch (const InputError& error) {
    warnings.push_back(
        fmt::format("frames from after the take's stop may be kept: {}", error.what()));
    return std::nullopt;
  }
}

}  // namespace telemesh
