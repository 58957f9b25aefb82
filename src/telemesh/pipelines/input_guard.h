#pragma once

#include <filesystem>
#include <mutex>
#include <set>

#include "telemesh/core/input_error.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/io/output_set.h"

namespace telemesh {

/// Throws InputError if the two are one file.
void protect_input(const std::filesystem::path& input, const std::filesystem::path& output);

/// For a report's place. Throws InputError if a rig, tokens, a bone map or a shoot's take.json is
/// there.
void protect_stored_json(const std::filesystem::path& output);

/// Throws InputError if `input` holds what cameras filmed, and `output` is a part of that or would
/// become one: an image, what lies beside a camera's images, or a simulated take's truth.
void protect_footage(const std::filesystem::path& input, const std::filesystem::path& output);

/// Remembers the files that models are read from, so that no output takes the place of one. What it
/// gives must not outlive it.
class InputGuard {
 public:
  void add(const std::filesystem::path& input) {
    const std::scoped_lock lock(mutex_);
    inputs_.insert(resolved(input));
  }

  /// Throws InputError if it is an input.
  void check(const std::filesystem::path& output);

  /// The same options, which also tell this of each file.
  ModelReadOptions watching(ModelReadOptions options) {
    options.on_read = [this](const std::filesystem::path& path) { add(path); };
    return options;
  }

  OutputGuard output_guard() {
    return [this](const std::filesystem::path& path) { check(path); };
  }

 private:
  static std::filesystem::path resolved(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::path real = std::filesystem::canonical(path, error);
    return error ? path : real;
  }

  std::mutex mutex_;
  std::set<std::filesystem::path> inputs_;
};

}  // namespace telemesh
