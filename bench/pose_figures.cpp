#include "pose_figures.h"

#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/drawing.h"
#include "telemesh/pipelines/sheet.h"

namespace telemesh::bench {
namespace {

/// 1, 2 or 5 times a power of ten, for about five ticks.
float tick_for(float most) {
  const float power = std::pow(10.0F, std::floor(std::log10(most / 5)));
  for (const float times : {1.0F, 2.0F, 5.0F}) {
    if (7 * times * power >= most) return times * power;
  }
  return 10 * power;
}

}  // namespace

void write_plot(const std::filesystem::path& path, const std::string& x_label,
                const std::string& y_label, std::span<const PlotSeries> series) {
  using enum PenLabel::Anchor;
  constexpr std::array<Rgb, 4> kInks = {
      {{213, 94, 0}, {230, 159, 0}, {86, 180, 233}, {0, 90, 160}}};
  constexpr Rgb kGrid = {220, 220, 220};
  Eigen::Array2f most(1e-3F, 1e-3F);
  for (const PlotSeries& one : series) {
    for (const Eigen::Vector2f& point : one.points) most = most.max(1.03F * point.array());
  }
  const auto at = [&](float x, float y) {
    return Eigen::Vector2f(60 + 700 * x / most.x(), 380 - 330 * y / most.y());
  };
  Drawing drawing{800, 440};
  drawing.labels = {{x_label, {410, 425}, {}, kMiddle}, {y_label, {10, 24}, {}, kStart}};
  for (int axis = 0; axis < 2; ++axis) {
    const float tick = tick_for(most[axis]);
    for (int i = 0; static_cast<float>(i) * tick <= most[axis]; ++i) {
      const float value = static_cast<float>(i) * tick;
      const Eigen::Vector2f from = axis == 0 ? at(value, 0) : at(0, value);
      drawing.lines.push_back(
          {{from, axis == 0 ? at(value, most.y()) : at(most.x(), value)}, kGrid});
      drawing.labels.push_back(
          {fmt::format("{:g}", value),
           from + (axis == 0 ? Eigen::Vector2f(0, 20) : Eigen::Vector2f(-8, 5)),
           {},
           axis == 0 ? kMiddle : kEnd});
    }
  }
  for (std::size_t s = 0; s < series.size(); ++s) {
    const Rgb ink = kInks[(kInks.size() - series.size() + s) % kInks.size()];
    drawing.labels.push_back({series[s].name, {320 + 120 * static_cast<float>(s), 40}, ink});
    PenLine line{{}, ink, 2};
    for (const Eigen::Vector2f& point : series[s].points) {
      line.points_px.push_back(at(point.x(), point.y()));
      if (!series[s].is_line) drawing.lines.push_back({{line.points_px.back()}, ink, 4});
    }
    if (series[s].is_line) drawing.lines.push_back(std::move(line));
  }
  write_file(path, to_svg(drawing));
}

void write_line_up(const std::filesystem::path& path, std::vector<Mesh> meshes,
                   std::span<const std::string> captions) {
  const SheetOptions options{.width = 360, .height = 540, .yaw_deg = 20, .rows = {Shading::kClay}};
  Eigen::AlignedBox3f box;
  for (Mesh& mesh : meshes) {
    remove_unused_vertices(mesh);
    const Eigen::Vector3f center = bounding_box(mesh.positions).center();
    for (Eigen::Vector3f& position : mesh.positions) position -= center;
    box.extend(bounding_box(mesh.positions));
  }
  ColorImage sheet = draw_sheet(meshes, box, options, serial_executor());
  Drawing words{sheet.width(), sheet.height()};
  for (std::size_t i = 0; i < captions.size(); ++i) {
    const float x = (static_cast<float>(i) + 0.5F) * static_cast<float>(options.width);
    words.labels.push_back({captions[i], {x, 20}, {}, PenLabel::Anchor::kMiddle});
  }
  paint_drawing(words, sheet);
  write_file(path, encode_png(sheet));
}

}  // namespace telemesh::bench
