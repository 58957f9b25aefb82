#include "telemesh/playback/pose_receiver.h"

#include <algorithm>
#include <utility>

#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/core/smoothstep.h"
#include "telemesh/deformation/skeleton_gate.h"
#include "telemesh/deformation/surface_gaps.h"
#include "telemesh/geometry/textured_vertices.h"

namespace telemesh {

namespace {

/// A stored mesh, ready to be posed and drawn.
struct Garb {
  std::shared_ptr<const PoseMesh> drawn;
  /// On the model's own vertices, which the texture's seams do not split.
  BoundSurface surface;
  std::vector<Triangle> triangles;
  /// Which of those each drawn vertex is.
  std::vector<std::uint32_t> sources;

  [[nodiscard]] std::size_t bytes() const {
    return drawn->texture.size() + 2 * sizeof(Triangle) * triangles.size() +
           (sizeof(std::uint32_t) + sizeof(Eigen::Vector2f)) * sources.size() +
           (sizeof(SkinWeights) + 2 * sizeof(Eigen::Vector3f)) * surface.weights.size();
  }
};

Garb garb_of(std::string name, Model model, const BoneFrames& frames) {
  Mesh mesh;
  for (std::size_t t = 0; !model.uvs.empty() && t < model.triangles.size(); ++t) {
    const auto& [a, b, c] = model.uvs.indices(model.triangles)[t];
    mesh.uvs.push_back({model.uvs.values[a], model.uvs.values[b], model.uvs.values[c]});
  }
  mesh.positions = std::move(model.positions);
  mesh.triangles = std::move(model.triangles);
  TexturedVertices split = split_at_seams(mesh);
  std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
  return {std::make_shared<PoseMesh>(
              PoseMesh{std::move(name), std::move(split.triangles), std::move(split.uvs),
                       model.images.empty() ? "" : std::move(model.images[0].bytes)}),
          {{std::move(mesh.positions), std::move(normals)}, std::move(model.weights), frames},
          std::move(mesh.triangles),
          std::move(split.sources)};
}

/// A garb on the stage.
struct WornGarb {
  std::shared_ptr<const Garb> garb;
  SurfacePoints posed = {};
  /// During a switch, to the other one.
  std::vector<float> gaps_m = {};

  void pose(const BoneFrames& target) { pose_surface(garb->surface, target, posed); }

  /// Moved by `share` of its gaps. `layer` keeps its memory.
  void draw(float share, PoseLayer& layer) const {
    layer.mesh = garb->drawn;
    layer.positions.resize(garb->sources.size());
    layer.normals.resize(garb->sources.size());
    for (std::size_t i = 0; i < garb->sources.size(); ++i) {
      const std::uint32_t v = garb->sources[i];
      layer.normals[i] = posed.normals[v];
      layer.positions[i] =
          posed.positions[v] + (share > 0 ? share * gaps_m[v] : 0) * posed.normals[v];
    }
  }
};

/// From one time to another, which nobody vouches for.
double span_us(std::int64_t from_us, std::int64_t to_us) {
  return static_cast<double>(to_us) - static_cast<double>(from_us);
}

}  // namespace

class PoseReceiver::Person {
 public:
  explicit Person(const PoseReceiverOptions& options)
      : repository(options.repository), fade_us_(options.fade_us), hold_us_(options.hold_us) {}

  /// `body` is null if their skeleton is lost. False if there is nothing to draw.
  bool show(const TrackedBody* body, std::int64_t time_us, PoseFigure& figure) {
    const double away_us = span_us(seen_us_, time_us);
    if (away_us < 0 || away_us > static_cast<double>(std::max(hold_us_, kLongestStepUs))) leave();
    if (body == nullptr && away_us > static_cast<double>(hold_us_)) leave();
    if (body != nullptr) seen_us_ = time_us;

    std::optional<PoseRepository::Choice> choice;
    if (body != nullptr && gate_.passes(*body, time_us)) {
      const BoneFrames frames = bone_frames(body->physique, body->pose);
      choice = repository.choose(frames);
      if (choice) frames_ = frames;
    }
    if (!choice && !shown_) return false;
    if (choice && !shown_) shown_ = {garbs.at(choice->name)};
    if (leaving_ && share_of_fade(time_us) >= 1) leaving_.reset();
    shown_->pose(frames_);
    if (leaving_) {
      leaving_->pose(frames_);
      // The first frame of a switch has no need of these, and enough to do.
      if (leaving_->gaps_m.empty())
        leaving_->gaps_m = gaps_between(leaving_->posed, leaving_->garb->triangles, shown_->posed);
    } else if (choice && choice->name != shown_->garb->drawn->name) {
      begin_switch(garbs.at(choice->name), time_us);
    }
    if (choice && choice->name == shown_->garb->drawn->name) score_ = choice->score;
    draw(time_us, figure);
    figure.is_held = !choice;
    return true;
  }

  void leave() {
    shown_.reset();
    leaving_.reset();
  }

  [[nodiscard]] bool stands_at(const Eigen::Vector3f& position) const {
    constexpr float kShoulderToShoulderM = 0.3F;
    return shown_ && (frames_[0].translation() - position).norm() < kShoulderToShoulderM;
  }

  void forget_pruned(std::vector<std::string>& pruned) {
    for (std::string& name : repository.take_pruned()) {
      garbs.erase(name);
      pruned.push_back(std::move(name));
    }
  }

  PoseRepository repository;
  std::map<std::string, std::shared_ptr<const Garb>> garbs;
  /// When a mesh or a skeleton last came.
  std::uint64_t turn = 0;

 private:
  /// A longer step from one picture to the next is a cut.
  static constexpr std::int64_t kLongestStepUs = 1'000'000;

  [[nodiscard]] float share_of_fade(std::int64_t time_us) const {
    if (fade_us_ <= 0) return 1;
    return static_cast<float>(
        std::clamp(span_us(switched_us_, time_us) / static_cast<double>(fade_us_), 0.0, 1.0));
  }

  void begin_switch(std::shared_ptr<const Garb> next, std::int64_t time_us) {
    WornGarb before = *std::exchange(shown_, WornGarb{std::move(next)});
    shown_->pose(frames_);
    if (fade_us_ <= 0) return;
    shown_->gaps_m = gaps_between(shown_->posed, shown_->garb->triangles, before.posed);
    before.gaps_m.clear();
    leaving_ = std::move(before);
    switched_us_ = time_us;
  }

  void draw(std::int64_t time_us, PoseFigure& figure) const {
    const float share = leaving_ ? share_of_fade(time_us) : 1;
    figure.fade = smoothstep(share);
    figure.score = score_;
    shown_->draw(1 - figure.fade, figure.shown);
    if (!leaving_) {
      figure.leaving.reset();
      return;
    }
    if (!figure.leaving) figure.leaving.emplace();
    leaving_->draw(figure.fade, *figure.leaving);
  }

  std::int64_t fade_us_;
  std::int64_t hold_us_;
  SkeletonGate gate_;
  /// The last good pose.
  BoneFrames frames_;
  std::optional<WornGarb> shown_;
  std::optional<WornGarb> leaving_;
  float score_ = 0;
  std::int64_t seen_us_ = 0;
  std::int64_t switched_us_ = 0;
};

PoseReceiver::PoseReceiver(PoseReceiverOptions options) : options_(std::move(options)) {}
PoseReceiver::PoseReceiver(PoseReceiver&&) noexcept = default;
PoseReceiver& PoseReceiver::operator=(PoseReceiver&&) noexcept = default;
PoseReceiver::~PoseReceiver() = default;

Status PoseReceiver::add_mesh(const Asset& asset) {
  for (const auto& [number, person] : people_) {
    if (person->garbs.contains(asset.name)) return {};
  }
  Result<StoredMesh> stored = decode_stored_mesh(asset.bytes);
  if (!stored) return stored.error();
  if (!people_.contains(stored->person) && people_.size() == kMostPeople) {
    const auto longest_away =
        std::ranges::min_element(people_, {}, [](const auto& one) { return one.second->turn; });
    for (const auto& [name, garb] : longest_away->second->garbs) pruned_.push_back(name);
    people_.erase(longest_away);
  }
  std::unique_ptr<Person>& person = people_[stored->person];
  if (!person) person = std::make_unique<Person>(options_);
  person->turn = ++turn_;

  const BoneFrames frames = bone_frames(stored->physique, stored->pose);
  const auto garb = std::make_shared<Garb>(garb_of(asset.name, std::move(stored->model), frames));
  person->garbs[asset.name] = garb;
  person->repository.add(
      {asset.name, std::move(stored->seams), frames, garb->bytes(), stored->is_draft});
  person->forget_pruned(pruned_);
  return {};
}

std::span<const PoseFigure> PoseReceiver::show(std::span<const TrackedBody> bodies,
                                               std::int64_t time_us) {
  std::size_t count = 0;
  for (const auto& [number, entry] : people_) {
    Person& person = *entry;
    const auto body = std::ranges::find(bodies, number, &TrackedBody::person);
    if (body != bodies.end()) {
      person.turn = ++turn_;
    } else if (std::ranges::any_of(bodies, [&](const TrackedBody& other) {
                 return people_.contains(other.person) && person.stands_at(other.pose.position);
               })) {
      // They were taken for someone else, who now has their place.
      person.leave();
    }
    if (count == figures_.size()) figures_.emplace_back();
    figures_[count].person = number;
    if (person.show(body == bodies.end() ? nullptr : &*body, time_us, figures_[count])) ++count;
    person.forget_pruned(pruned_);
  }
  figures_.resize(count);
  return figures_;
}

std::vector<std::string> PoseReceiver::held() const {
  std::vector<std::string> names;
  for (const auto& [number, person] : people_) {
    for (const auto& [name, garb] : person->garbs) names.push_back(name);
  }
  return names;
}

std::vector<std::string> PoseReceiver::take_pruned() { return std::exchange(pruned_, {}); }

}  // namespace telemesh
