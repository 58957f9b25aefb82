#pragma once

#include <cstdint>
#include <filesystem>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace telemesh {

/// One camera's file in a take.
struct TakePart {
  enum class State : std::uint8_t {
    kAwaited,
    kGathered,
    /// The take does without it. If its node comes back with the file, that is still gathered.
    kMissing,
    /// Someone put the file there. If its node comes back, it is checked.
    kCopied,
  };

  std::string camera;
  State state = State::kAwaited;
  std::string sha256 = {};
  /// How much time a gathered file has frames for, if that is known.
  std::optional<std::int64_t> covered_us = {};
  /// These three are not stored.
  std::uint64_t size = 0;
  std::uint64_t received = 0;
  std::string trouble = {};
};

struct TakeEntry {
  std::string name;
  /// What the nodes file it under.
  std::string id;
  /// Unix times. It runs while it has no stop.
  std::int64_t start_us = 0;
  std::optional<std::int64_t> stop_us = {};
  std::vector<TakePart> parts = {};

  [[nodiscard]] std::vector<std::string> cameras_in(TakePart::State state) const;
  /// From 0 to 1, with each camera counting the same.
  [[nodiscard]] double share_gathered() const;
  [[nodiscard]] double length_s(std::int64_t now_us) const;
  /// A sentence for each camera that is missing, or whose file lacks more than a second.
  [[nodiscard]] std::vector<std::string> losses() const;
};

/// The takes of a shoot, and how far each has come. All of it is in their take.json files, so a
/// master that is started again goes on where the last one ended. Any thread may call. What changes
/// a take throws InputError if it cannot be written.
class TakeLedger {
 public:
  /// Reads the folder's takes. Those that cannot be read are left alone, with a warning.
  TakeLedger(std::filesystem::path folder, std::vector<std::string>& warnings);

  /// Oldest first.
  [[nodiscard]] std::vector<TakeEntry> takes() const;
  [[nodiscard]] std::optional<TakeEntry> running() const;
  [[nodiscard]] std::filesystem::path folder_of(const std::string& take) const {
    return folder_ / take;
  }

  /// Throws InputError unless a take of this name could start now.
  void check_new_name(const std::string& name) const;
  void start(const std::string& name, const std::vector<std::string>& cameras,
             std::int64_t start_us);
  /// Adds a camera to the running take, if there is one and it lacks it.
  void join(const std::string& camera);
  void stop(std::int64_t stop_us);

  /// The oldest finished take that lacks this camera's file, but for those whose ids are `passed`.
  [[nodiscard]] std::optional<TakeEntry> lacking(const std::string& camera,
                                                 const std::set<std::string>& passed) const;

  /// In place of the part with the same camera, unless that is gathered.
  void update(const std::string& take, const TakePart& part);

  /// Takes note of files that someone has put into finished takes, but for these cameras'.
  void notice_copies(const std::set<std::string>& connected);

 private:
  void check_name(const std::string& name) const;
  void save(const TakeEntry& take) const;

  std::filesystem::path folder_;
  mutable std::mutex mutex_;
  std::vector<TakeEntry> takes_;
};

}  // namespace telemesh
