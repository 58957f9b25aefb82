#include "telemesh/io/openpose_reader.h"

#include "telemesh/io/files.h"
#include "telemesh/io/json_value.h"

namespace telemesh {
namespace {

constexpr std::string_view kDecimalDigits = "0123456789";

KeypointFolder list_keypoint_files(const std::filesystem::path& path) {
  KeypointFolder folder = {path, {}};
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path, ignored)) {
    const std::string stem = entry.path().stem().string();
    const std::optional<int> number = last_number_in(stem);
    if (!number || stem.starts_with('.') || extension_of(entry.path()) != ".json") continue;
    if (const auto [other, is_new] = folder.files.try_emplace(*number, entry.path()); !is_new) {
      throw InputError(
          "{} and {} are both frame {}.\nKeep one camera's files in each folder, and no copies.",
          other->second.string(), entry.path().filename().string(), *number);
    }
  }
  return folder;
}

}  // namespace

std::optional<int> last_number_in(std::string_view name) {
  name = name.substr(0, name.find_last_of(kDecimalDigits) + 1);
  const std::optional<std::int64_t> number =
      parse_integer(name.substr(name.find_last_not_of(kDecimalDigits) + 1));
  if (!number || *number > std::numeric_limits<int>::max() / 2) return std::nullopt;
  return static_cast<int>(*number);
}

std::vector<Keypoints> read_openpose(const std::filesystem::path& path) {
  const std::string text = read_text_file(path);
  if (text.find_first_not_of(" \t\n") == std::string::npos) return {};
  const OrderedJson json = parse_json(text, path.string());
  std::vector<Keypoints> people;
  for (const JsonValue& person : JsonValue(json, path.string())["people"].items()) {
    const char* const key = person.has("pose_keypoints") ? "pose_keypoints" : "pose_keypoints_2d";
    if (!person.has(key)) continue;
    const JsonValue list = person[key];
    const OrderedJson& numbers = list.json();
    if (!numbers.is_array() || numbers.size() % 3 != 0)
      list.fail("must be a list with x, y and a confidence for each keypoint.");
    Keypoints keypoints(numbers.size() / 3);
    for (std::size_t n = 0; n < numbers.size(); ++n) {
      if (!numbers[n].is_number() && !numbers[n].is_null()) list.fail("must hold only numbers.");
      keypoints[n / 3][static_cast<int>(n % 3)] =
          numbers[n].is_null() ? std::numeric_limits<float>::quiet_NaN() : numbers[n].get<float>();
    }
    for (Eigen::Vector3f& keypoint : keypoints) {
      if (!keypoint.allFinite()) keypoint.setZero();
    }
    if (!keypoints.empty()) people.push_back(std::move(keypoints));
  }
  return people;
}

std::vector<KeypointFolder> find_keypoint_folders(const std::filesystem::path& path) {
  const std::filesystem::path parent =
      find_entry(path, "pose").value_or(find_entry(path, "keypoints").value_or(path));
  std::vector<KeypointFolder> folders;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(parent, ignored)) {
    if (!entry.is_directory(ignored) || entry.path().filename().string().starts_with('.')) continue;
    KeypointFolder folder = list_keypoint_files(entry.path());
    if (!folder.files.empty()) folders.push_back(std::move(folder));
  }
  if (folders.empty()) {
    require_existing(path);
    throw InputError(
        "{} has no keypoints.\nGive a folder with a folder of numbered OpenPose JSON files for "
        "each camera.",
        path.string());
  }
  std::ranges::sort(folders, {}, [](const KeypointFolder& folder) {
    const std::string name = folder.path.filename().string();
    return std::tuple(name.substr(0, name.find_first_of(kDecimalDigits)), last_number_in(name),
                      name);
  });
  return folders;
}

}  // namespace telemesh
