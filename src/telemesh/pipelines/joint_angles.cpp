#include "telemesh/pipelines/joint_angles.h"

#include <fmt/format.h>

#include <cmath>

#include "telemesh/animation/mannequin.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/drawing.h"

namespace telemesh {
namespace {

struct FlexedJoint {
  std::string_view name;
  BodyPoint left_upper;
};

constexpr std::array<FlexedJoint, 2> kFlexedJoints = {
    {{"Knee", BodyPoint::kLeftHip}, {"Elbow", BodyPoint::kLeftShoulder}}};

std::optional<float> seen_flexion_deg(const TrackedBody* body, BodyPoint upper) {
  for (std::size_t step = 0; step < 3; ++step) {
    if (body == nullptr || body->confidence[index_of(upper) + 2 * step] <= 0) return std::nullopt;
  }
  return flexion_deg(body->points, upper);
}

double time_in_take_s(std::span<const TrackedFrame> frames, const TrackedFrame& frame) {
  return static_cast<double>(frame.timestamp_us - frames.front().timestamp_us) / 1e6;
}

std::string angle_table(std::span<const TrackedFrame> frames) {
  std::string text =
      "frame,time_s,person,left_knee_deg,right_knee_deg,left_elbow_deg,right_elbow_deg\n";
  for (const TrackedFrame& frame : frames) {
    for (const TrackedBody& body : frame.bodies) {
      text += fmt::format("{},{:.4f},{}", frame.number, time_in_take_s(frames, frame), body.person);
      for (const FlexedJoint& joint : kFlexedJoints) {
        for (std::size_t side = 0; side < 2; ++side) {
          const auto angle_deg = seen_flexion_deg(&body, on_side(joint.left_upper, side));
          text += angle_deg ? fmt::format(",{:.1f}", *angle_deg) : ",";
        }
      }
      text += '\n';
    }
  }
  return text;
}

/// Adds a plot of one person's pair of joints below what the drawing has.
void add_angle_panel(std::span<const TrackedFrame> frames, int person, const FlexedJoint& joint,
                     Drawing& drawing) {
  using enum PenLabel::Anchor;
  constexpr Rgb kInk = {50, 56, 70};
  constexpr Rgb kRule = {222, 226, 232};
  const Eigen::Vector2f origin(56, static_cast<float>(drawing.height) + 280);
  const Eigen::Vector2f size(static_cast<float>(drawing.width) - 86, 240);
  drawing.height += 330;
  const double span_s = std::max(time_in_take_s(frames, frames.back()), 0.1);
  const auto at = [&](double time_s, float angle_deg, float x_px = 0, float y_px = 0) {
    return Eigen::Vector2f(origin.x() + size.x() * static_cast<float>(time_s / span_s) + x_px,
                           origin.y() - size.y() * angle_deg / 180 + y_px);
  };
  for (int rule = 0; rule <= 6; ++rule) {
    const auto angle_deg = static_cast<float>(30 * rule);
    drawing.lines.push_back({{at(0, angle_deg), at(span_s, angle_deg)}, kRule});
    drawing.labels.push_back({std::to_string(30 * rule), at(0, angle_deg, -8, 5), kInk, kEnd});
  }
  double step_s = std::pow(10, std::floor(std::log10(span_s / 12)));
  for (const double factor : {2.0, 2.5, 2.0}) {
    if (step_s < span_s / 12) step_s *= factor;
  }
  for (int rule = 0; rule * step_s <= span_s; ++rule) {
    const double time_s = rule * step_s;
    drawing.lines.push_back({{at(time_s, 0), at(time_s, 180)}, kRule});
    drawing.labels.push_back({fmt::format("{:g}", time_s), at(time_s, 0, 0, 20), kInk, kMiddle});
  }
  drawing.labels.push_back({"Time (s)", at(span_s / 2, 0, 0, 40), kInk, kMiddle});
  drawing.labels.push_back({fmt::format("{} flexion (degrees), person {}", joint.name, person),
                            at(0, 180, 0, -14), kInk});
  const double longest_step_s = 2.5 * usual_frame_time_s(frames);
  for (std::size_t side = 0; side < 2; ++side) {
    drawing.labels.push_back({side == 0 ? "Left" : "Right",
                              at(span_s, 180, side == 0 ? -70 : 0, -14), kSideColors[side], kEnd});
    std::optional<double> last_s;
    for (const TrackedFrame& frame : frames) {
      const auto angle_deg = seen_flexion_deg(frame.find(person), on_side(joint.left_upper, side));
      if (!angle_deg) continue;
      const double time_s = time_in_take_s(frames, frame);
      if (!last_s || time_s - *last_s > longest_step_s)
        drawing.lines.push_back({{}, kSideColors[side], 2});
      drawing.lines.back().points_px.push_back(at(time_s, *angle_deg));
      last_s = time_s;
    }
  }
}

}  // namespace

bool is_angles_output(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  return extension == ".csv" || extension == ".svg" || extension == ".png";
}

void write_joint_angles(const std::filesystem::path& path, std::span<const TrackedFrame> frames) {
  if (extension_of(path) == ".csv") {
    write_file(path, angle_table(frames));
    return;
  }
  Drawing drawing = {.width = 1000};
  for (const int person : people_of(frames)) {
    for (const FlexedJoint& joint : kFlexedJoints) add_angle_panel(frames, person, joint, drawing);
  }
  if (extension_of(path) == ".svg") {
    write_file(path, to_svg(drawing));
    return;
  }
  ColorImage image(drawing.width, drawing.height, {255, 255, 255});
  paint_drawing(drawing, image);
  write_file(path, encode_png(image));
}

}  // namespace telemesh
