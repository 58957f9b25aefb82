#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "telemesh/broadcast/pose_sender.h"
#include "telemesh/broadcast/pose_stock.h"
#include "telemesh/broadcast/stage_snapshot.h"
#include "telemesh/deformation/likeness.h"
#include "telemesh/deformation/skeleton_fit.h"
#include "telemesh/deformation/skeleton_gate.h"
#include "telemesh/deformation/usable_poses.h"

namespace telemesh {

/// All that is behind a PoseSender. One mutex guards it, and is let go for the work on a mesh.
class PoseSender::Workshop {
 public:
  explicit Workshop(const PoseSenderOptions& options);
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;
  ~Workshop();

 private:
  friend class PoseSender;
  using Lock = std::unique_lock<std::mutex>;

  /// Someone of whom there is a repository.
  struct Regular {
    int number = 0;
    Likeness likeness;
    PoseStock stock;
    /// When they were last on the stage, in frames since the start.
    std::uint64_t seen_frame = 0;
  };

  struct Candidate {
    std::shared_ptr<const StageSnapshot> snapshot;
    std::size_t index = 0;
    std::vector<Seam> seams;
  };

  /// Someone whom the tracker follows.
  struct Visitor {
    SkeletonGate gate;
    FitJudge judge;
    std::int64_t seen_us = 0;
    /// Null until they are recognised, and then so are the next two.
    std::shared_ptr<Regular> regular;
    std::optional<UsablePoses> usable;
    std::map<std::int64_t, Candidate> candidates;
    std::optional<std::int64_t> stored_us;
    /// Candidates in a row that did not look like the regular.
    int doubts = 0;
  };

  struct Job {
    std::int64_t time_us = 0;
    std::shared_ptr<const StageSnapshot> snapshot;
    /// For each of its bodies.
    std::vector<std::shared_ptr<Visitor>> visitors;
  };

  /// Leaves out the wild ones.
  std::vector<TrackedBody> admit(std::span<const TrackedBody> bodies, std::int64_t time_us);
  [[nodiscard]] bool wants_frame(std::int64_t time_us) const;
  void take_frame(const MosaicFrame& frame, std::span<const TrackedBody> bodies,
                  std::int64_t time_us, Lock& lock);
  /// Those who are recognised, by their regulars' numbers.
  std::vector<TrackedBody> watch(std::span<const TrackedBody> bodies, std::int64_t time_us);
  std::shared_ptr<Regular> add_regular(const Likeness& likeness);
  [[nodiscard]] std::vector<const PoseStock*> stocks_on_stage() const;

  void run();
  void work(Lock& lock);
  void examine(const Job& job, const Mesh& stage, std::size_t index, Lock& lock);
  /// False if it is in doubt who this is.
  bool recognize(Visitor& visitor, const Likeness& likeness);
  void consider(Visitor& visitor, Candidate candidate, std::int64_t time_us, Lock& lock);
  void store(Regular& regular, const Candidate& candidate, Lock& lock);

  PoseSenderOptions options_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::shared_ptr<Regular>> regulars_;
  /// By the tracker's numbers.
  std::map<int, std::shared_ptr<Visitor>> visitors_;
  int next_number_ = 0;
  std::uint64_t frames_ = 0;
  std::optional<std::int64_t> candidate_us_;
  /// It stays until it is done.
  std::optional<Job> job_;
  PoseSenderCounts counts_;
  bool is_closing_ = false;
  std::thread thread_;
};

}  // namespace telemesh
