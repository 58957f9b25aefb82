#include "telemesh/pipelines/input_guard.h"

#include <algorithm>

#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/image_listing.h"
#include "telemesh/io/input_file.h"
#include "telemesh/io/take.h"

namespace telemesh {

namespace {

[[noreturn]] void refuse_input_as_output(const std::filesystem::path& output) {
  throw InputError("{} is an input too, and would be lost.\nChoose another output.",
                   output.string());
}

bool is_named_one_of(const std::filesystem::path& path,
                     std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, to_lower(path.filename().string())) > 0;
}

}  // namespace

void protect_input(const std::filesystem::path& input, const std::filesystem::path& output) {
  if (std::error_code ignored; std::filesystem::equivalent(input, output, ignored))
    refuse_input_as_output(output);
}

void protect_stored_json(const std::filesystem::path& output) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(output, ignored)) return;
  const std::string text = to_lower(normalize_text(InputFile(output).read(0, 1 << 20)));
  const std::string_view format =
      std::string_view(text).substr(std::min(text.find("\"telemesh-"), text.size()));
  const auto is_format = [&](std::string_view kind) {
    return format.starts_with(fmt::format("\"telemesh-{}\"", kind));
  };
  // Those that people write may leave the format out.
  const bool is_named_so = format.empty() && !text.empty() &&
                           is_named_one_of(output, {"rig.json", "tokens.json", ".tokens.json"});
  if (is_named_so ||
      std::ranges::any_of(std::array{"rig", "tokens", "bone-map", "gathering"}, is_format)) {
    throw InputError(
        "{} holds a rig, tokens or the like, which would be lost.\nChoose another output.",
        output.string());
  }
}

void protect_footage(const std::filesystem::path& input, const std::filesystem::path& output) {
  const std::filesystem::path file = real_path(output);
  std::error_code ignored;
  std::filesystem::path root = real_path(input);
  if (!std::filesystem::is_directory(root, ignored)) {
    if (!is_take(root)) return;
    root = root.parent_path();
  }
  const auto is_camera = [&](const std::filesystem::path& folder) {
    return (std::filesystem::equivalent(folder, root, ignored) ||
            std::filesystem::equivalent(folder.parent_path(), root, ignored)) &&
           has_depth_folder(folder);
  };
  const std::filesystem::path folder = file.parent_path();
  const bool is_image =
      is_named_one_of(folder, {"depth", "color", "rgb", "mask"}) && is_camera(folder.parent_path());
  const bool is_beside =
      is_camera(folder) &&
      (is_named_one_of(file, {"timestamps.csv", "no_color.csv", "background.png"}) ||
       (is_named_one_of(file, {"audio.wav"}) && std::filesystem::exists(file, ignored)));
  const bool is_truth = is_take(root) &&
                        std::filesystem::equivalent(folder, root / "truth", ignored) &&
                        std::filesystem::exists(file, ignored);
  if (is_image || is_beside || is_truth) {
    throw InputError("{} is a part of {}, which would be spoilt.\nChoose another output.",
                     output.string(), input.string());
  }
}

void InputGuard::check(const std::filesystem::path& output) {
  const std::scoped_lock lock(mutex_);
  if (inputs_.contains(resolved(output))) refuse_input_as_output(output);
}

}  // namespace telemesh
