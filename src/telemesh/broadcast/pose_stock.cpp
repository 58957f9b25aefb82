#include "telemesh/broadcast/pose_stock.h"

#include <algorithm>
#include <set>

namespace telemesh {

namespace {

// Together, the last eight seconds.
constexpr std::int64_t kWatchIntervalUs = 160'000;
constexpr std::size_t kRecentPoses = 48;
constexpr std::size_t kMostRetired = 1024;
/// The score of a pose for which there is no mesh.
constexpr float kScoreOfNothing = 1e3F;

float mean_score(const Eigen::ArrayXf& scores) { return scores.size() == 0 ? 0 : scores.mean(); }

/// How far `scores` lower `best`, or 0 if that is too little to see.
float gain_over(const Eigen::ArrayXf& best, const Eigen::ArrayXf& scores) {
  const float gain = mean_score((best - scores).max(0));
  return gain > 0.002F + 0.01F * mean_score(best) ? gain : 0;
}

}  // namespace

Eigen::ArrayXf PoseStock::recent_scores(std::span<const Seam> seams) const {
  Eigen::ArrayXf scores(recent_.size());
  for (Eigen::Index i = 0; i < scores.size(); ++i)
    scores[i] = distortion_score(seams, recent_[static_cast<std::size_t>(i)], weights_);
  return scores;
}

Eigen::ArrayXf PoseStock::best_scores(FunctionRef<bool(const Item&)> counts) const {
  Eigen::ArrayXf best = Eigen::ArrayXf::Constant(std::ssize(recent_), kScoreOfNothing);
  for (const Item& item : items_) {
    if (!item.is_draft && counts(item)) best = best.min(item.scores);
  }
  return best;
}

const PoseStock::Item* PoseStock::draft() const {
  const auto found = std::ranges::find(items_, true, &Item::is_draft);
  return found == items_.end() ? nullptr : &*found;
}

void PoseStock::watch(const BoneFrames& frames, std::int64_t time_us) {
  if (watched_us_ && time_us >= *watched_us_ && time_us - *watched_us_ < kWatchIntervalUs) return;
  watched_us_ = time_us;
  repository_.choose(frames);
  if (recent_.size() == kRecentPoses) recent_.pop_front();
  recent_.push_back(frames);
  const auto kept = std::ssize(recent_) - 1;
  for (Item& item : items_) {
    Eigen::ArrayXf scores(kept + 1);
    scores.head(kept) = item.scores.tail(kept);
    scores[kept] = distortion_score(item.seams, frames, weights_);
    item.scores = std::move(scores);
  }
}

void PoseStock::retire(const std::string& name) {
  retired_.push_back(name);
  if (retired_.size() > kMostRetired) retired_.pop_front();
  std::erase_if(items_, [&](const Item& item) { return item.asset->name == retired_.back(); });
}

void PoseStock::add(Asset asset, StoredMesh head, std::uint64_t uses) {
  if (std::ranges::any_of(items_, [&](const Item& item) { return item.asset->name == asset.name; }))
    return;
  if (!head.is_draft) {
    repository_.add({asset.name, head.seams, bone_frames(head.physique, head.pose),
                     asset.bytes.size(), false, uses});
    for (const std::string& name : repository_.take_pruned()) retire(name);
  } else if (const Item* old = draft()) {
    retire(old->asset->name);
  }
  Eigen::ArrayXf scores = recent_scores(head.seams);
  items_.push_back({std::make_shared<Asset>(std::move(asset)), std::move(head.seams), head.is_draft,
                    std::move(scores)});
}

bool PoseStock::would_gain_from(std::span<const Seam> seams) const {
  return gain_over(best_scores([](const Item&) { return true; }), recent_scores(seams)) > 0;
}

bool PoseStock::would_better_draft(std::span<const Seam> seams) const {
  return draft() == nullptr ||
         mean_score(recent_scores(seams)) < 0.5F * mean_score(draft()->scores);
}

PoseStock::Offer PoseStock::most_helpful(std::span<const std::string> held,
                                         std::span<const std::string> pruned) const {
  const std::set<std::string_view> has(held.begin(), held.end());
  const std::set<std::string_view> had(pruned.begin(), pruned.end());
  const auto is_held = [&](const Item& item) { return has.contains(item.asset->name); };
  const bool has_any =
      std::ranges::any_of(items_, is_held) ||
      std::ranges::any_of(retired_, [&](const std::string& name) { return has.contains(name); });
  if (!has_any && draft() != nullptr && !had.contains(draft()->asset->name))
    return {draft()->asset, 3 * kScoreOfNothing};

  const Eigen::ArrayXf best = best_scores(is_held);
  Offer offer;
  const Item* newest = nullptr;
  for (const Item& item : items_) {
    if (item.is_draft) continue;
    newest = is_held(item) || (has_any && had.contains(item.asset->name)) ? nullptr : &item;
    if (newest == nullptr) continue;
    const float gain = gain_over(best, item.scores) + (has_any ? 0 : kScoreOfNothing);
    if (gain > offer.gain) offer = {item.asset, gain};
  }
  // It has their face as it is now.
  if (!offer.asset && newest != nullptr) offer.asset = newest->asset;
  return offer;
}

std::vector<std::shared_ptr<const Asset>> PoseStock::meshes() const {
  std::vector<std::shared_ptr<const Asset>> assets;
  for (const Item& item : items_) assets.push_back(item.asset);
  return assets;
}

std::vector<SavedPerson::SavedMesh> PoseStock::saved() const {
  std::vector<SavedPerson::SavedMesh> meshes;
  const auto entries = repository_.entries();
  for (const Item& item : items_) {
    const auto entry = std::ranges::find(entries, item.asset->name, &PoseRepository::Entry::name);
    meshes.push_back({entry == entries.end() ? 1 : entry->uses, item.asset->bytes});
  }
  return meshes;
}

}  // namespace telemesh
