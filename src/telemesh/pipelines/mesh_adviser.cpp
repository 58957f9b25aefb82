#include "telemesh/pipelines/mesh_adviser.h"

#include "telemesh/pipelines/pacing.h"

namespace telemesh {

std::vector<std::string> MeshAdviser::names_of(const std::vector<AssetKey>& keys) const {
  std::vector<std::string> names;
  for (const AssetKey key : keys) {
    if (const auto found = names_.find(key); found != names_.end()) names.push_back(found->second);
  }
  return names;
}

bool MeshAdviser::advise(const Holdings& holdings) {
  constexpr std::size_t kMostNames = 1 << 16;
  const std::shared_ptr<const Asset> asset =
      choose_(names_of(holdings.held), names_of(holdings.pruned));
  if (names_.size() == kMostNames) names_.clear();
  if (asset && names_.emplace(key_of(asset->name), asset->name).second)
    bytes_ += asset->bytes.size();
  if (asset || holdings.digest() != 0) uplink_->advise(holdings.digest(), asset);
  return asset != nullptr;
}

bool MeshAdviser::answer() {
  const Moment now = current_moment();
  if (now - stocked_ > std::chrono::seconds(3) && advise({})) stocked_ = now;
  bool has_advised = false;
  for (const Holdings& question : uplink_->take_questions()) has_advised |= advise(question);
  return has_advised;
}

void MeshAdviser::linger(Progress& progress) {
  const Moment end = current_moment() + std::chrono::seconds(3);
  for (Moment last = current_moment();
       current_moment() < std::min(end, last + std::chrono::milliseconds(500));) {
    if (answer()) last = current_moment();
    wait_until(current_moment() + std::chrono::milliseconds(20), progress);
  }
}

}  // namespace telemesh
