#include "telemesh/io/model_folder.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/formats/uri.h"
#include "telemesh/io/files.h"
#include "telemesh/media/texture_image.h"

namespace telemesh {

namespace {

constexpr std::size_t kLongestFileName = 4096;

bool is_remote_name(std::string_view name) {
  const std::size_t colon = name.find("://");
  return colon != std::string_view::npos && colon > 1 && !to_lower(name).starts_with("file:");
}

/// `relative` below `folder`, in whatever case it has on the disk.
std::filesystem::path path_in_any_case(std::filesystem::path folder,
                                       const std::filesystem::path& relative) {
  for (const std::filesystem::path& step : relative)
    folder = find_entry(folder, step.string()).value_or(folder / step);
  return folder;
}

/// The paths that a name may mean, the likeliest first.
std::vector<std::filesystem::path> readings_of_name(std::string name) {
  std::ranges::replace(name, '\\', '/');
  if (to_lower(name).starts_with("file:")) name.erase(0, name.substr(5, 2) == "//" ? 7 : 5);
  std::vector<std::string> spellings = {name};
  if (std::string plain = percent_decoded(name); plain != name)
    spellings.push_back(std::move(plain));
  std::erase_if(spellings,
                [](const std::string& one) { return one.find('\0') != std::string::npos; });

  std::vector<std::filesystem::path> readings(spellings.begin(), spellings.end());
  for (const std::string& spelling : spellings) {
    const std::vector<std::string_view> steps = split(spelling, '/');
    for (std::size_t kept = std::min<std::size_t>(steps.size() - 1, 3); kept > 0; --kept) {
      readings.emplace_back(fmt::format("{}", fmt::join(std::span(steps).last(kept), "/")));
    }
    readings.push_back(std::filesystem::path("textures") / steps.back());
  }
  return readings;
}

}  // namespace

ModelFolder::ModelFolder(const std::filesystem::path& model, bool allows_outside_files,
                         std::function<void(const std::filesystem::path&)> on_found)
    : allows_outside_files_(allows_outside_files), on_found_(std::move(on_found)) {
  std::error_code error;
  folder_ = std::filesystem::canonical(std::filesystem::absolute(model).parent_path(), error);
}

bool ModelFolder::admits(const std::filesystem::path& file) const {
  if (allows_outside_files_) return true;
  std::error_code error;
  const std::filesystem::path real = std::filesystem::weakly_canonical(file, error);
  return !error && !folder_.empty() &&
         std::mismatch(folder_.begin(), folder_.end(), real.begin(), real.end()).first ==
             folder_.end();
}

Result<std::filesystem::path> ModelFolder::find(std::string_view name,
                                                const std::filesystem::path& named_in) const {
  const std::string shown = printable(name, 300);
  const std::filesystem::path base =
      named_in.empty() ? folder_ : std::filesystem::absolute(named_in).parent_path();
  bool is_outside = false;
  for (const std::filesystem::path& reading :
       readings_of_name(std::string(name.substr(0, kLongestFileName)))) {
    for (const std::filesystem::path& from : {base, folder_}) {
      const std::filesystem::path file = path_in_any_case(from, reading);
      std::error_code error;
      if (!admits(file)) {
        is_outside = true;
      } else if (std::filesystem::is_regular_file(file, error)) {
        if (on_found_) on_found_(file);
        return file;
      }
    }
  }
  if (is_remote_name(name)) {
    return Error{
        fmt::format("it needs {}, but telemesh opens no URL. Copy that file beside it.", shown)};
  }
  if (is_outside) {
    return Error{
        fmt::format("it needs {}, which is outside its folder. Copy that beside it, or give "
                    "convert, distance or render --allow-outside-files.",
                    shown)};
  }
  return Error{fmt::format("it needs {}, which is missing. Copy that beside it.", shown)};
}

Result<std::string> ModelFolder::read(std::string_view name,
                                      const std::filesystem::path& named_in) const {
  const Result<std::filesystem::path> file = find(name, named_in);
  if (!file) return file.error();
  try {
    return read_file(*file);
  } catch (const InputError& failure) {
    return Error{failure.what()};
  }
}

void ModelSource::warn(std::string line) {
  constexpr std::size_t kMostWarnings = 50;
  if (warnings.size() < kMostWarnings && std::ranges::count(warnings, line) == 0)
    warnings.push_back(std::move(line));
}

std::optional<std::uint32_t> ModelSource::load_texture(const std::vector<std::string>& names,
                                                       Model& model,
                                                       const std::filesystem::path& named_in) {
  if (names.empty()) return std::nullopt;
  const auto [known, is_new] = images.try_emplace(
      fmt::format("{}\n{}", named_in.parent_path().string(), fmt::join(names, "\n")));
  if (!is_new) return known->second;
  std::string problem;
  for (const std::string& name : names) {
    const bool is_data = is_data_uri(name);
    Result<std::string> bytes = is_data ? decode_data_uri(name) : folder.read(name, named_in);
    if (bytes) return known->second = add_texture(is_data ? "" : name, *std::move(bytes), model);
    problem = bytes.error().message;
  }
  warn("a texture is left out: " + problem);
  return std::nullopt;
}

std::optional<std::uint32_t> ModelSource::add_texture(const std::string& name, std::string bytes,
                                                      Model& model) {
  const std::string own = percent_decoded(name);
  std::filesystem::path file = printable(own.substr(own.find_last_of("/\\") + 1), 200);
  const std::string start = bytes.substr(0, 4);
  Result<std::string> portable = as_portable_texture(std::move(bytes));
  if (!portable) {
    warn(fmt::format("a texture is left out: {} {}.", file.empty() ? "it" : file.string(),
                     portable.error().message));
    return std::nullopt;
  }
  if (!portable->starts_with(start) && !file.empty()) file.replace_extension(".png");
  const auto same = std::ranges::find(model.images, *portable, &ModelImage::bytes);
  const auto number = static_cast<std::uint32_t>(same - model.images.begin());
  if (same == model.images.end()) model.images.push_back({file.string(), *std::move(portable)});
  return number;
}

}  // namespace telemesh
