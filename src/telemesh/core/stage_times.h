#pragma once

#include <chrono>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace telemesh {

/// Measures wall time.
class Stopwatch {
 public:
  [[nodiscard]] double elapsed_ms() const {
    return std::chrono::duration<double, std::milli>(Clock::now() - start_).count();
  }

  /// The time since the last lap, or since the start.
  double lap_ms() {
    const Clock::time_point last = start_;
    start_ = Clock::now();
    return std::chrono::duration<double, std::milli>(start_ - last).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// The time spent in each named stage, in the order in which the stages first ran.
class StageTimes {
 public:
  struct Stage {
    std::string_view name;
    double ms = 0;
  };

  /// Adds to the stage's time. `name` must be a string literal.
  void add(std::string_view name, double ms);
  void add(const StageTimes& other);
  void clear() { stages_.clear(); }

  [[nodiscard]] std::span<const Stage> stages() const { return stages_; }
  [[nodiscard]] double total_ms() const;

 private:
  std::vector<Stage> stages_;
};

/// The stage times of many frames.
class StageSamples {
 public:
  void add(const StageTimes& frame);

  /// A line for each stage, with its median time.
  [[nodiscard]] std::string table() const;

 private:
  StageTimes order_;
  std::map<std::string_view, std::vector<double>> samples_ms_;
};

/// Splits the time since its making among stages, with nothing left out between them.
class StageClock {
 public:
  explicit StageClock(StageTimes& times) : times_(&times) {}

  /// Gives the time since the last stage to this one.
  void finish(std::string_view name) { times_->add(name, stopwatch_.lap_ms()); }

 private:
  StageTimes* times_;
  Stopwatch stopwatch_;
};

}  // namespace telemesh
