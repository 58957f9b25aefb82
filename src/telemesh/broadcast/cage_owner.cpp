#include "telemesh/broadcast/cage_owner.h"

#include <algorithm>

namespace telemesh {

CageOwner::CageOwner(std::vector<Eigen::Vector3f> rest, std::string name)
    : rest_(std::move(rest)), name_(std::move(name)), reach_(bounding_box(rest_)), points_(rest_) {
  const Eigen::Vector3f margin = Eigen::Vector3f::Constant(3 * reach_.diagonal().norm());
  reach_ = {reach_.min() - margin, reach_.max() + margin};
}

bool CageOwner::is_held(std::uint16_t point) const {
  return std::ranges::any_of(
      drags_, [&](const auto& entry) { return entry.second.step.before.contains(point); });
}

void CageOwner::drag(const CageEdit& edit, std::int64_t now_us) {
  if (!edit.by.allFinite()) return;
  if (!drags_.contains(edit.editor)) {
    Step step{edit.editor};
    for (const std::uint16_t point : edit.points) {
      if (point < points_.size() && !is_held(point)) step.before[point] = points_[point];
    }
    if (step.before.empty()) return;
    drags_[edit.editor].step = std::move(step);
  }
  Drag& own = drags_[edit.editor];
  own.heard_us = now_us;
  for (const auto& [point, before] : own.step.before)
    points_[point] = (before + edit.by).cwiseMax(reach_.min()).cwiseMin(reach_.max());
}

void CageOwner::remember(Step step) {
  constexpr std::size_t kMostSteps = 256;
  std::erase_if(step.before,
                [&](const auto& entry) { return points_[entry.first] == entry.second; });
  if (!step.before.empty()) history_.push_back(std::move(step));
  if (history_.size() > kMostSteps) history_.pop_front();
}

void CageOwner::release(std::uint32_t editor) {
  if (auto own = drags_.extract(editor)) remember(std::move(own.mapped().step));
}

void CageOwner::undo(std::uint32_t editor) {
  const auto last = std::ranges::find(history_.rbegin(), history_.rend(), editor, &Step::editor);
  if (last == history_.rend()) return;
  for (const auto& [point, before] : last->before) {
    if (!is_held(point)) points_[point] = before;
  }
  history_.erase(std::next(last).base());
}

void CageOwner::reset(std::uint32_t editor) {
  Step step{editor};
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const auto point = static_cast<std::uint16_t>(i);
    if (!is_held(point)) step.before[point] = std::exchange(points_[point], rest_[point]);
  }
  remember(std::move(step));
}

void CageOwner::apply(const CageEdit& edit, std::int64_t now_us) {
  if (edit.action == CageEdit::Action::kDrag) return drag(edit, now_us);
  release(edit.editor);
  if (edit.action == CageEdit::Action::kUndo) undo(edit.editor);
  if (edit.action == CageEdit::Action::kReset) reset(edit.editor);
}

void CageOwner::release_the_silent(std::int64_t now_us) {
  std::vector<std::uint32_t> silent;
  for (const auto& [editor, held] : drags_) {
    if (now_us - held.heard_us > kLongestHoldUs) silent.push_back(editor);
  }
  for (const std::uint32_t editor : silent) release(editor);
}

CageState CageOwner::state() const {
  CageState state{name_};
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (points_[i] != rest_[i]) state.moved[static_cast<std::uint16_t>(i)] = points_[i];
  }
  for (const auto& [editor, held] : drags_) {
    for (const auto& [point, before] : held.step.before) state.holders[point] = editor;
  }
  for (const Step& step : history_) state.undoers.insert(step.editor);
  return state;
}

}  // namespace telemesh
