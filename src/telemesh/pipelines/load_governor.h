#pragma once

#include <algorithm>
#include <cstddef>

namespace telemesh {

/// Decides when a live sender that is skipping frames lightens its work, and when it tries the full
/// work again.
class LoadGovernor {
 public:
  /// After each frame, with how many were skipped just before it. Returns whether is_light()
  /// changed.
  bool add_frame(std::size_t skipped_before) {
    frames_ += 1 + skipped_before;
    skipped_ += skipped_before;
    if (frames_ < kWindow) return false;
    const bool is_behind = skipped_ > frames_ / 10;
    frames_ = skipped_ = 0;
    calm_windows_ = is_behind ? 0 : calm_windows_ + 1;
    if (is_light_ ? calm_windows_ < patience_ : !is_behind) return false;
    if (is_light_) patience_ = std::min(2 * patience_, 600);
    is_light_ = !is_light_;
    return true;
  }

  [[nodiscard]] bool is_light() const { return is_light_; }

 private:
  static constexpr std::size_t kWindow = 30;

  std::size_t frames_ = 0;
  std::size_t skipped_ = 0;
  int calm_windows_ = 0;
  /// Each try that may fail costs a stutter, so they get rarer.
  int patience_ = 10;
  bool is_light_ = false;
};

}  // namespace telemesh
