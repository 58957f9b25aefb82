#pragma once

#include <cstddef>
#include <string_view>

namespace telemesh {

/// Hears how a long job is going. The defaults ignore everything.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  virtual ~Progress() = default;

  /// `done` of the `total` steps of `task` are finished. To cancel the job, throw from here.
  virtual void advance(std::string_view /*task*/, std::size_t /*done*/, std::size_t /*total*/) {}

  /// Something that the job chose by itself.
  virtual void note(std::string_view /*message*/) {}

  /// Something that was wrong, and that the job worked around.
  virtual void warn(std::string_view /*message*/) {}
};

}  // namespace telemesh
