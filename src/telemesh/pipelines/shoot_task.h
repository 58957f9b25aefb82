#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "telemesh/core/progress.h"

namespace telemesh {

/// Runs one long job of a shoot at a time, on a thread of its own, and keeps how it goes for the
/// operator. Any thread may call. Destroying it cancels the job at its next step.
class ShootTask {
 public:
  struct Step {
    /// The job's.
    std::string name;
    std::string text = {};
    std::optional<double> share = {};
  };

  struct Ending {
    bool is_good = false;
    std::string text;
  };

  /// `log` hears how each job ends.
  explicit ShootTask(Progress& log) : log_(&log) {}

  /// The job returns what to tell the operator, or throws it. Throws InputError while another runs.
  void start(std::string name, std::function<std::string(Progress&)> job);

  /// Nothing if no job runs.
  [[nodiscard]] std::optional<Step> step() const;
  /// Of the last job.
  [[nodiscard]] std::optional<Ending> ending() const;

 private:
  class Watcher;

  Progress* log_;
  mutable std::mutex mutex_;
  std::optional<Step> step_;
  std::optional<Ending> ending_;
  std::jthread thread_;
};

}  // namespace telemesh
