#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/core/result.h"

namespace telemesh {

/// The one way to the files that a model names. A downloaded model must not be able to put the
/// user's other files into an output, so they must lie in its own folder or below, links followed.
/// No URL is ever opened.
class ModelFolder {
 public:
  /// `on_found` hears of each file that find() gives.
  explicit ModelFolder(const std::filesystem::path& model, bool allows_outside_files = false,
                       std::function<void(const std::filesystem::path&)> on_found = {});

  /// `name` counts from the folder of `named_in`, or else the model's. It may have backslashes,
  /// percent escapes and the wrong case. A path of another machine is looked for by its last parts.
  /// An error's message reads on from the model's name.
  [[nodiscard]] Result<std::filesystem::path> find(
      std::string_view name, const std::filesystem::path& named_in = {}) const;

  [[nodiscard]] Result<std::string> read(std::string_view name,
                                         const std::filesystem::path& named_in = {}) const;

 private:
  [[nodiscard]] bool admits(const std::filesystem::path& file) const;

  std::filesystem::path folder_;
  bool allows_outside_files_;
  std::function<void(const std::filesystem::path&)> on_found_;
};

/// What each format's reader works with.
struct ModelSource {
  std::filesystem::path path;
  ModelFolder folder;
  /// Lines that read on from the model's name.
  std::vector<std::string> warnings = {};
  /// By name.
  std::map<std::string, std::optional<std::uint32_t>> images = {};

  /// Adds a line to `warnings`, unless it is there or there are very many.
  void warn(std::string line);

  /// Adds the first of `names` that can be read to the model's images, once. Nothing, after a
  /// warning, if none can.
  std::optional<std::uint32_t> load_texture(const std::vector<std::string>& names, Model& model,
                                            const std::filesystem::path& named_in = {});

  /// The same for an image that the file holds.
  std::optional<std::uint32_t> add_texture(const std::string& name, std::string bytes,
                                           Model& model);
};

}  // namespace telemesh
