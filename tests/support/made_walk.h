#pragma once

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <string>

namespace telemesh {

/// A made gait, as the text of a BVH in centimetres. It never repeats exactly.
struct MadeWalk {
  double seconds = 4;
  double frames_per_second = 30;
  double stride_s = 1.1;
  /// Anticlockwise from above, and 0 along +Z.
  double heading_deg = 0;
  double start_x_cm = 0;
  /// How much higher the arms are at the end.
  double arms_rise_deg = 8;
  /// The clip begins so far into the walk.
  double begins_s = 0;
  bool is_backwards = false;

  [[nodiscard]] std::string bvh() const {
    const auto joint = [](const std::string& name, const std::string& offset,
                          const std::string& children) {
      return fmt::format(
          "JOINT {}\n{{\nOFFSET {}\nCHANNELS 3 Yrotation Xrotation Zrotation\n{}}}\n", name, offset,
          children.empty() ? "End Site\n{\nOFFSET 0 0 8\n}\n" : children);
    };
    const auto arm = [&](const std::string& side, int x) {
      return joint(side + "Arm", fmt::format("{} 40 0", 18 * x),
                   joint(side + "ForeArm", fmt::format("{} 0 0", 30 * x),
                         joint(side + "Hand", fmt::format("{} 0 0", 25 * x), "")));
    };
    const auto leg = [&](const std::string& side, int x) {
      return joint(side + "UpLeg", fmt::format("{} 0 0", 9 * x),
                   joint(side + "Leg", "0 -42 0", joint(side + "Foot", "0 -42 0", "")));
    };
    const auto count = static_cast<int>(seconds * frames_per_second) + 1;
    std::string text = fmt::format(
        "HIERARCHY\nROOT Hips\n{{\nOFFSET 0 0 0\nCHANNELS 4 Xposition Yposition Zposition "
        "Yrotation\n"
        "{}{}{}}}\nMOTION\nFrames: {}\nFrame Time: {}\n",
        joint("Spine", "0 10 0", joint("Head", "0 60 0", "") + arm("Left", 1) + arm("Right", -1)),
        leg("Left", 1), leg("Right", -1), count, 1 / frames_per_second);
    for (int frame = 0; frame < count; ++frame)
      text += row_at(begins_s + (is_backwards ? count - 1 - frame : frame) / frames_per_second);
    return text;
  }

  [[nodiscard]] std::string row_at(double time_s) const {
    const double phase = 2 * std::numbers::pi * time_s / stride_s;
    const double heading = heading_deg * std::numbers::pi / 180;
    const double way_cm = 130 * time_s;
    std::string row =
        fmt::format("{:.3f} 88 {:.3f} {} 0 0 0 0 0 0", start_x_cm + way_cm * std::sin(heading),
                    way_cm * std::cos(heading), heading_deg);
    const double hang_deg = 78 - arms_rise_deg * time_s / seconds;
    for (const int side : {1, -1})
      row += fmt::format(" 0 {:.3f} {:.3f} 0 0 0 0 0 0", 25 * side * std::sin(phase),
                         -side * hang_deg);
    for (const int side : {1, -1}) {
      row += fmt::format(" 0 {:.3f} 0 0 {:.3f} 0 0 0 0", -25 * side * std::sin(phase),
                         50 * std::max(side * std::cos(phase), 0.0));
    }
    return row + "\n";
  }
};

}  // namespace telemesh
