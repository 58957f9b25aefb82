#pragma once

#include <deque>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "telemesh/codec/asset.h"
#include "telemesh/codec/repository_codec.h"
#include "telemesh/core/function_ref.h"
#include "telemesh/deformation/pose_repository.h"
#include "telemesh/deformation/stored_mesh.h"

namespace telemesh {

/// The sender's repository of one person, and how well each of its meshes takes their recent poses.
class PoseStock {
 public:
  explicit PoseStock(const RepositoryOptions& options)
      : weights_(options.weights), repository_(options) {}

  /// Each of their skeletons. It keeps a few a second.
  void watch(const BoneFrames& frames, std::int64_t time_us);

  /// `head` is that of `asset`. A draft replaces the draft.
  void add(Asset asset, StoredMesh head, std::uint64_t uses = 1);

  /// The running mean of the best scores.
  [[nodiscard]] float threshold() const { return repository_.threshold(); }
  [[nodiscard]] bool empty() const { return repository_.entries().empty(); }

  /// Whether a mesh with these seams would lower the recent poses' scores by enough to matter.
  [[nodiscard]] bool would_gain_from(std::span<const Seam> seams) const;
  /// Whether it takes them much better than the draft does, or there is no draft.
  [[nodiscard]] bool would_better_draft(std::span<const Seam> seams) const;

  struct Offer {
    /// Null if nothing would help.
    std::shared_ptr<const Asset> asset;
    /// By how much the mean score would fall. It is vast for someone who cannot be shown at all.
    float gain = 0;
  };

  /// See PoseSender::most_helpful().
  [[nodiscard]] Offer most_helpful(std::span<const std::string> held,
                                   std::span<const std::string> pruned) const;

  /// The oldest first.
  [[nodiscard]] std::vector<std::shared_ptr<const Asset>> meshes() const;
  [[nodiscard]] std::vector<SavedPerson::SavedMesh> saved() const;

 private:
  struct Item {
    std::shared_ptr<const Asset> asset;
    std::vector<Seam> seams;
    bool is_draft = false;
    /// For each recent pose.
    Eigen::ArrayXf scores;
  };

  [[nodiscard]] Eigen::ArrayXf recent_scores(std::span<const Seam> seams) const;
  /// For each recent pose, the best score among the full meshes that `counts`.
  [[nodiscard]] Eigen::ArrayXf best_scores(FunctionRef<bool(const Item&)> counts) const;
  [[nodiscard]] const Item* draft() const;
  void retire(const std::string& name);

  RegionWeights weights_;
  PoseRepository repository_;
  std::vector<Item> items_;
  std::deque<BoneFrames> recent_;
  std::optional<std::int64_t> watched_us_;
  /// The names of the last meshes that went, which a receiver may still hold.
  std::deque<std::string> retired_;
};

}  // namespace telemesh
