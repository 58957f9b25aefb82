#include "telemesh/deformation/pose_repository.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace telemesh {

namespace {

/// The running mean forgets after about this many frames.
constexpr double kFramesInThreshold = 900;
/// One slow search may be the machine's fault.
constexpr int kOverrunsToPrune = 3;

double steady_ms() {
  return std::chrono::duration<double, std::milli>(
             std::chrono::steady_clock::now().time_since_epoch())
      .count();
}

}  // namespace

PoseRepository::PoseRepository(RepositoryOptions options)
    : options_(std::move(options)), score_sum_(options_.first_threshold), score_count_(1) {
  if (!options_.now_ms) options_.now_ms = steady_ms;
}

float PoseRepository::threshold() const { return static_cast<float>(score_sum_ / score_count_); }

std::vector<std::string> PoseRepository::take_pruned() { return std::exchange(pruned_, {}); }

float PoseRepository::score_of(const Entry& entry, const BoneFrames& target) const {
  return distortion_score(entry.seams, target, options_.weights);
}

void PoseRepository::add(Entry entry) {
  if (entry.is_draft && !std::ranges::all_of(entries_, &Entry::is_draft)) {
    pruned_.push_back(std::move(entry.name));
    return;
  }
  std::erase_if(entries_, [&](const Entry& old) {
    if (!old.is_draft && score_of(entry, old.frames) >= options_.equal_threshold) return false;
    // It stands for the same pose, and so takes that one's place in the order.
    entry.uses = std::max(entry.uses, old.uses);
    pruned_.push_back(old.name);
    return true;
  });
  newest_ = entry.name;
  const auto place =
      std::ranges::find_if(entries_, [&](const Entry& old) { return old.uses <= entry.uses; });
  entries_.insert(place, std::move(entry));

  const auto is_too_large = [&] {
    std::size_t bytes = 0;
    for (const Entry& kept : entries_) bytes += kept.bytes;
    return entries_.size() > options_.most_meshes || bytes > options_.most_bytes;
  };
  while (is_too_large()) {
    // The bounds hold even against the chosen mesh.
    if (!prune_least_used() && std::exchange(chosen_, {}).empty()) break;
  }
}

bool PoseRepository::prune_least_used() {
  for (auto entry = entries_.end(); entry != entries_.begin();) {
    --entry;
    if (entry->name == chosen_ || entry->name == newest_) continue;
    pruned_.push_back(std::move(entry->name));
    entries_.erase(entry);
    return true;
  }
  return false;
}

std::optional<PoseRepository::Choice> PoseRepository::search(const BoneFrames& target,
                                                             PoseSearch how) const {
  const Entry* best = nullptr;
  Choice choice;
  for (const Entry& entry : entries_) {
    if (how == PoseSearch::kLastMesh && entry.name != newest_) continue;
    const float score = score_of(entry, target);
    ++choice.tried;
    if (best == nullptr || score < choice.score) {
      best = &entry;
      choice.score = score;
    }
    if (how == PoseSearch::kThreshold && score < threshold()) break;
  }
  if (best == nullptr) return std::nullopt;
  choice.name = best->name;
  return choice;
}

std::optional<PoseRepository::Choice> PoseRepository::keep_or_search(const BoneFrames& target) {
  const auto kept = std::ranges::find(entries_, chosen_, &Entry::name);
  if (kept == entries_.end() || options_.search == PoseSearch::kLastMesh)
    return search(target, options_.search);
  const float score = score_of(*kept, target);
  if (score <= std::min(threshold(), options_.worst_score)) return Choice{chosen_, score, 1};
  std::optional<Choice> found = search(target, options_.search);
  if (found->score < options_.switch_share * score || score > options_.worst_score) return found;
  return Choice{chosen_, score, found->tried};
}

void PoseRepository::count_use(const Choice& choice) {
  chosen_ = choice.name;
  auto entry = std::ranges::find(entries_, chosen_, &Entry::name);
  ++entry->uses;
  for (; entry != entries_.begin() && std::prev(entry)->uses < entry->uses; --entry)
    std::iter_swap(entry, std::prev(entry));
  if (score_count_ >= kFramesInThreshold) {
    score_sum_ -= score_sum_ / score_count_;
    --score_count_;
  }
  score_sum_ += choice.score;
  ++score_count_;
}

void PoseRepository::keep_to_budget(double search_ms) {
  overruns_ = search_ms > *options_.search_budget_ms ? overruns_ + 1 : 0;
  if (overruns_ < kOverrunsToPrune) return;
  overruns_ = 0;
  std::size_t surplus = 1 + entries_.size() / 10;
  while (surplus > 0 && prune_least_used()) --surplus;
}

std::optional<PoseRepository::Choice> PoseRepository::choose(const BoneFrames& target) {
  const double start_ms = options_.search_budget_ms ? options_.now_ms() : 0;
  std::optional<Choice> choice = keep_or_search(target);
  if (!choice) return std::nullopt;
  const bool is_timed = options_.search_budget_ms && choice->tried > 1;
  const double search_ms = is_timed ? options_.now_ms() - start_ms : 0;
  const bool is_usable = choice->score <= options_.worst_score;
  if (is_usable) count_use(*choice);
  if (is_timed) keep_to_budget(search_ms);
  return is_usable ? choice : std::nullopt;
}

}  // namespace telemesh
