#include "telemesh/broadcast/pose_workshop.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "telemesh/broadcast/stored_mesh_maker.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"

namespace telemesh {

namespace {

/// After this long out of sight, someone has to be recognised again.
constexpr std::int64_t kLongestAbsenceUs = 1'000'000;
/// A mesh is stored this often even if it does not help, to keep the face fresh.
constexpr std::int64_t kRefreshUs = 10'000'000;
constexpr std::size_t kMostRegulars = 32;
constexpr float kLikenessPixelM = 0.012F;

/// Lets go of a lock for as long as it lives.
class Unlocked {
 public:
  explicit Unlocked(std::unique_lock<std::mutex>& lock) : lock_(&lock) { lock.unlock(); }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked() { lock_->lock(); }

 private:
  std::unique_lock<std::mutex>* lock_;
};

template <typename Work>
auto without(std::unique_lock<std::mutex>& lock, Work work) {
  const Unlocked unlocked(lock);
  return work();
}

bool has_passed(std::optional<std::int64_t> since_us, std::int64_t now_us, std::int64_t span_us) {
  return !since_us || now_us < *since_us || now_us - *since_us >= span_us;
}

}  // namespace

PoseSender::Workshop::Workshop(const PoseSenderOptions& options) : options_(options) {
  if (options.is_live) thread_ = std::thread([this] { run(); });
}

PoseSender::Workshop::~Workshop() {
  {
    const Lock lock(mutex_);
    is_closing_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

std::vector<TrackedBody> PoseSender::Workshop::admit(std::span<const TrackedBody> bodies,
                                                     std::int64_t time_us) {
  ++frames_;
  std::vector<TrackedBody> good;
  std::erase_if(visitors_, [&](const auto& one) {
    // However slowly frames come, someone who is in each of them has not been away.
    return has_passed(one.second->seen_us, time_us, kLongestAbsenceUs) &&
           std::ranges::count(bodies, one.first, &TrackedBody::person) == 0;
  });
  for (const TrackedBody& body : bodies) {
    if (std::ranges::count(good, body.person, &TrackedBody::person) > 0) continue;
    std::shared_ptr<Visitor>& visitor = visitors_[body.person];
    if (!visitor) visitor = std::make_shared<Visitor>();
    visitor->seen_us = time_us;
    if (visitor->gate.passes(body, time_us)) good.push_back(body);
  }
  return good;
}

bool PoseSender::Workshop::wants_frame(std::int64_t time_us) const {
  return !job_ && has_passed(candidate_us_, time_us, options_.candidate_interval_us);
}

void PoseSender::Workshop::take_frame(const MosaicFrame& frame, std::span<const TrackedBody> bodies,
                                      std::int64_t time_us, Lock& lock) {
  Job job{
      time_us, without(lock, [&] { return std::make_shared<StageSnapshot>(frame, bodies); }), {}};
  for (const TrackedBody& body : bodies) job.visitors.push_back(visitors_.at(body.person));
  candidate_us_ = time_us;
  job_ = std::move(job);
  if (options_.is_live) {
    changed_.notify_all();
  } else {
    work(lock);
  }
}

std::vector<TrackedBody> PoseSender::Workshop::watch(std::span<const TrackedBody> bodies,
                                                     std::int64_t time_us) {
  std::vector<TrackedBody> known;
  for (const TrackedBody& body : bodies) {
    Visitor& visitor = *visitors_.at(body.person);
    if (!visitor.regular) continue;
    const BoneFrames frames = bone_frames(body.physique, body.pose);
    visitor.regular->seen_frame = frames_;
    visitor.regular->stock.watch(frames, time_us);
    visitor.usable->add_skeleton(time_us, frames);
    known.push_back(body);
    known.back().person = visitor.regular->number;
  }
  return known;
}

std::shared_ptr<PoseSender::Workshop::Regular> PoseSender::Workshop::add_regular(
    const Likeness& likeness) {
  if (regulars_.size() == kMostRegulars) {
    regulars_.erase(
        std::ranges::min_element(regulars_, {}, [](const auto& one) { return one->seen_frame; }));
  }
  ++counts_.people;
  const RepositoryOptions bounds{.weights = options_.weights, .most_meshes = options_.most_meshes};
  return regulars_.emplace_back(std::make_shared<Regular>(
      Regular{next_number_++ & kLargestPosePerson, likeness, PoseStock(bounds)}));
}

std::vector<const PoseStock*> PoseSender::Workshop::stocks_on_stage() const {
  std::vector<const PoseStock*> stocks;
  for (const auto& [number, visitor] : visitors_) {
    if (visitor->regular) stocks.push_back(&visitor->regular->stock);
  }
  return stocks;
}

void PoseSender::Workshop::run() {
  // Skeletons must not wait for it. On Linux a priority is one thread's.
  setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), 10);
  Lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return is_closing_ || job_; });
    if (is_closing_) return;
    work(lock);
  }
}

void PoseSender::Workshop::work(Lock& lock) {
  const Mesh stage =
      without(lock, [&] { return job_->snapshot->stage(StageSnapshot::kScoredVoxelM); });
  for (std::size_t index = 0; index < job_->visitors.size(); ++index)
    examine(*job_, stage, index, lock);
  job_.reset();
  changed_.notify_all();
}

void PoseSender::Workshop::examine(const Job& job, const Mesh& stage, std::size_t index,
                                   Lock& lock) {
  const StageSnapshot& snapshot = *job.snapshot;
  const TrackedBody& body = snapshot.bodies[index];
  Visitor& visitor = *job.visitors[index];
  const SegmentedMesh parts = without(lock, [&] {
    return segment_mesh(mesh_of_person(stage, snapshot.bodies, index), body.physique, body.pose);
  });
  ++counts_.candidates;
  if (!visitor.judge.accepts(without(lock, [&] { return measure_fit(parts, body); }))) {
    ++counts_.misfits;
    return;
  }
  const Likeness likeness = without(lock, [&] {
    const Mesh painted =
        snapshot.painted(parts.mesh, index, Appearance::kVertexColors, kLikenessPixelM);
    return likeness_of(body.physique, painted, parts.segments);
  });
  if (!recognize(visitor, likeness)) return;
  std::vector<Seam> seams = without(lock, [&] {
    return find_seams(parts.mesh, parts.segments, bone_frames(body.physique, body.pose));
  });
  consider(visitor, {job.snapshot, index, std::move(seams)}, job.time_us, lock);
}

bool PoseSender::Workshop::recognize(Visitor& visitor, const Likeness& likeness) {
  constexpr int kDoubtsToChange = 2;
  if (visitor.regular && unlikeness(visitor.regular->likeness, likeness) < 1) {
    visitor.regular->likeness.follow(likeness);
    visitor.doubts = 0;
    return true;
  }
  if (visitor.regular && ++visitor.doubts < kDoubtsToChange) return false;

  // Someone whom the tracker has just lost may be back under another number.
  const auto is_present = [&](const Regular& regular) {
    return std::ranges::any_of(visitors_, [&](const auto& other) {
      return other.second->regular.get() == &regular && other.second->seen_us >= visitor.seen_us;
    });
  };
  std::shared_ptr<Regular> best;
  float least = 1;
  for (const std::shared_ptr<Regular>& regular : regulars_) {
    const float unlike = unlikeness(regular->likeness, likeness);
    if (unlike >= least || is_present(*regular)) continue;
    least = unlike;
    best = regular;
  }
  if (!best) best = add_regular(likeness);
  for (const auto& [number, other] : visitors_) {
    if (other->regular == best) other->regular.reset();
  }
  best->seen_frame = frames_;
  visitor.regular = best;
  visitor.usable.emplace(options_.weights);
  visitor.candidates.clear();
  visitor.stored_us.reset();
  visitor.doubts = 0;
  return true;
}

void PoseSender::Workshop::consider(Visitor& visitor, Candidate candidate, std::int64_t time_us,
                                    Lock& lock) {
  const std::shared_ptr<Regular> regular = visitor.regular;
  const PoseStock& stock = regular->stock;
  if (stock.empty()) {
    visitor.stored_us = time_us;
    store(*regular, candidate, lock);
    return;
  }
  const TrackedBody& body = candidate.snapshot->bodies[candidate.index];
  visitor.usable->offer({time_us, candidate.seams, bone_frames(body.physique, body.pose)},
                        stock.threshold());
  if (visitor.usable->has(time_us)) visitor.candidates[time_us] = std::move(candidate);

  std::optional<Candidate> best;
  if (has_passed(visitor.stored_us, time_us, options_.mesh_interval_us)) {
    if (const auto best_us = visitor.usable->take_best(stock.threshold(), options_.retain_share)) {
      if (auto node = visitor.candidates.extract(*best_us)) best = std::move(node.mapped());
    }
  }
  std::erase_if(visitor.candidates,
                [&](const auto& one) { return !visitor.usable->has(one.first); });
  if (!best ||
      !(stock.would_gain_from(best->seams) || has_passed(visitor.stored_us, time_us, kRefreshUs))) {
    return;
  }
  visitor.stored_us = time_us;
  store(*regular, *best, lock);
}

void PoseSender::Workshop::store(Regular& regular, const Candidate& candidate, Lock& lock) {
  const TrackedBody& body = candidate.snapshot->bodies[candidate.index];
  const StoredMeshMaker maker =
      without(lock, [&] { return StoredMeshMaker(*candidate.snapshot, candidate.index); });
  const auto add = [&](bool is_draft, std::size_t bytes) {
    StoredMesh mesh{regular.number, is_draft, body.physique, body.pose, candidate.seams, {}};
    Result<Asset> asset = without(lock, [&]() -> Result<Asset> {
      mesh.model = maker.make(bytes);
      Result<std::string> coded = encode_stored_mesh(mesh);
      return coded ? make_asset(*std::move(coded)) : coded.error();
    });
    ++(asset ? counts_.stored : counts_.misfits);
    if (asset) regular.stock.add(*std::move(asset), std::move(mesh));
  };
  if (options_.draft_bytes > 0 && regular.stock.would_better_draft(candidate.seams))
    add(true, options_.draft_bytes);
  add(false, options_.mesh_bytes);
}

}  // namespace telemesh
