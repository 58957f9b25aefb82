#pragma once

#include <map>
#include <mutex>

#include "telemesh/pipelines/shoot_rig.h"
#include "telemesh/pipelines/stage_plan.h"

namespace telemesh {

/// The newest pictures for the operator's page, as the messages that carry them. Any thread may
/// call, but only one draw().
class OperatorPictures {
 public:
  enum class Kind : std::uint8_t { kColor, kDepth, kPlan, kOverlay };
  using Slot = std::pair<Kind, std::string>;

  /// Each camera's latest frame, and the plan. `revision` says when the cameras have changed.
  void draw(const ShootCameras& all, int revision);

  void show_overlay(const ColorImage& overlay);

  [[nodiscard]] std::map<Slot, SharedPacket> packets() const;
  /// Null while no camera has a pose.
  [[nodiscard]] std::shared_ptr<const StagePlan> plan() const;

 private:
  void show(Kind kind, const std::string& name, std::string_view image);

  mutable std::mutex mutex_;
  std::map<Slot, SharedPacket> packets_;
  std::shared_ptr<const StagePlan> plan_;
  std::optional<int> plan_revision_;
};

}  // namespace telemesh
