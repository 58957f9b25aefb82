#include "telemesh/studio/staging.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

constexpr int kStagingInstants = 32;
constexpr float kGapBetweenActsM = 0.2F;

class StagedPerformer final : public Performer {
 public:
  explicit StagedPerformer(Act act) : act_(std::move(act)) {}

  void move_by(const Eigen::Affine3f& step) { world_from_act_ = step * world_from_act_; }

  void mesh_at(double time_s, Mesh& mesh) const override {
    act_.performer->mesh_at(own_time_s(time_s), mesh);
    for (Eigen::Vector3f& position : mesh.positions) position = world_from_act_ * position;
  }

  [[nodiscard]] std::vector<JointPosition> joints_at(double time_s) const override {
    std::vector<JointPosition> joints = act_.performer->joints_at(own_time_s(time_s));
    for (JointPosition& joint : joints) joint.position = world_from_act_ * joint.position;
    return joints;
  }

  [[nodiscard]] std::optional<BodyPoints> body_at(double time_s) const override {
    std::optional<BodyPoints> body = act_.performer->body_at(own_time_s(time_s));
    if (!body) return body;
    for (Eigen::Vector3f& position : body->positions) position = world_from_act_ * position;
    return body;
  }

  [[nodiscard]] double duration_s() const override {
    return act_.is_still ? 0 : act_.performer->duration_s();
  }
  [[nodiscard]] bool is_solid() const override { return act_.performer->is_solid(); }

 private:
  [[nodiscard]] double own_time_s(double time_s) const {
    if (act_.is_still) return 0;
    // At the very end, a performer has started again.
    return std::max(act_.loops ? time_s : std::min(time_s, duration_s() - 1e-6), 0.0);
  }

  Act act_;
  Eigen::Affine3f world_from_act_ = Eigen::Affine3f::Identity();
};

std::vector<double> instants_of(const Performer& performer) {
  std::vector<double> times_s = {0};
  for (int i = 1; i <= kStagingInstants && performer.duration_s() > 0; ++i) {
    times_s.push_back(performer.duration_s() * i / kStagingInstants);
  }
  return times_s;
}

Eigen::AlignedBox3f bounds_during(const Performer& performer, std::span<const double> times_s) {
  Eigen::AlignedBox3f bounds;
  Mesh mesh;
  for (const double time_s : times_s) {
    performer.mesh_at(time_s, mesh);
    bounds.extend(bounding_box(mesh.positions));
  }
  return bounds;
}

float scale_of_act(const Act& act) {
  const Eigen::Vector3f size = bounds_during(*act.performer, std::array{0.0}).sizes();
  const float scale = act.height_m ? *act.height_m / size.y()
                                   : std::pow(10.0F, std::floor(std::log10(3 / size.maxCoeff())));
  if (!std::isnormal(scale) || scale < 0) {
    throw InputError("A performer has no size, or no finite one, so it cannot be filmed.");
  }
  return scale;
}

/// About +Y, from +Z. 0 for what is no human.
float mean_heading(const Performer& performer) {
  Eigen::Vector3f left = Eigen::Vector3f::Zero();
  for (const double time_s : instants_of(performer)) {
    if (const std::optional<BodyPoints> body = performer.body_at(time_s)) {
      left += (*body)[BodyPoint::kLeftHip] - (*body)[BodyPoint::kRightHip];
    }
  }
  return std::atan2(-left.z(), left.x());
}

}  // namespace

StagedActs stage_acts(std::span<const Act> acts) {
  StagedActs staged;
  std::vector<std::pair<std::shared_ptr<StagedPerformer>, Eigen::AlignedBox3f>> row;
  float width_m = -kGapBetweenActsM;
  for (const Act& act : acts) {
    const auto performer = std::make_shared<StagedPerformer>(act);
    Eigen::Affine3f turn(Eigen::AngleAxisf(-mean_heading(*performer), Eigen::Vector3f::UnitY()));
    performer->move_by(turn.scale(staged.scales.emplace_back(scale_of_act(act))));
    row.emplace_back(performer, bounds_during(*performer, instants_of(*performer)));
    width_m += row.back().second.sizes().x() + kGapBetweenActsM;
  }
  float left_m = -width_m / 2;
  for (const auto& [performer, bounds] : row) {
    Eigen::Vector3f shift(left_m - bounds.min().x(), -bounds.min().y(), -bounds.center().z());
    if (acts[staged.performers.size()].is_placed) shift.setZero();
    performer->move_by(Eigen::Affine3f(Eigen::Translation3f(shift)));
    staged.performers.push_back(performer);
    staged.bounds.extend(bounds.translated(shift));
    left_m += bounds.sizes().x() + kGapBetweenActsM;
  }
  return staged;
}

}  // namespace telemesh
