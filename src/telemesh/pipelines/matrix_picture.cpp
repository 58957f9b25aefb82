#include "telemesh/pipelines/matrix_picture.h"

#include <fmt/format.h>

#include "telemesh/codec/message.h"
#include "telemesh/motion_graph/even_frames.h"
#include "telemesh/motion_graph/shared_floor.h"
#include "telemesh/pipelines/drawing.h"
#include "telemesh/playback/matrix_colors.h"

namespace telemesh {

namespace {

constexpr Rgb kMatrixInk = {40, 44, 52};
constexpr int kMatrixLeft = 76;
constexpr int kMatrixTop = 56;

Eigen::Vector2f matrix_place(int x, int y) {
  return Eigen::Vector2i(kMatrixLeft + x, kMatrixTop + y).cast<float>();
}

PenLine ring_at(const Eigen::Vector2f& center, float radius_px) {
  constexpr int kPieces = 16;
  PenLine ring{{}, {220, 30, 70}, 1.6F};
  for (int k = 0; k <= kPieces; ++k) {
    const float angle = 2 * std::numbers::pi_v<float> * static_cast<float>(k) / kPieces;
    ring.points_px.emplace_back(center +
                                radius_px * Eigen::Vector2f(std::cos(angle), std::sin(angle)));
  }
  return ring;
}

void draw_color_key(float threshold_m, int top, Drawing& drawing) {
  constexpr int kKeyWidth = 360;
  for (int x = 0; x < kKeyWidth; ++x) {
    const float distance_m = kFarthestShare * threshold_m * static_cast<float>(x) / kKeyWidth;
    drawing.lines.push_back({{matrix_place(x, top), matrix_place(x, top + 10)},
                             color_of_distance(distance_m, threshold_m)});
  }
  for (const float share : {0.0F, 1.0F, kFarthestShare / 2, kFarthestShare}) {
    drawing.labels.push_back(
        {fmt::format("{:.3g}", 100 * share * threshold_m),
         matrix_place(round_to_int(kKeyWidth * share / kFarthestShare), top + 28), kMatrixInk,
         PenLabel::Anchor::kMiddle});
  }
  drawing.labels.push_back({"cm", matrix_place(kKeyWidth + 12, top + 11), kMatrixInk});
}

}  // namespace

MatchSheet make_match_sheet(std::vector<std::string> clips, const PointClip& a, const PointClip& b,
                            const MatchPoints& found, float threshold_m) {
  MatchSheet sheet{std::move(clips), a.frames, {}, threshold_m, found.overview, found.matches};
  if (&a != &b) sheet.b = b.frames;
  sheet.matches.resize(std::min(sheet.matches.size(), MatchSheet::kMostMatches));
  constexpr float kLowestJointM = 0.03F;
  const float lift_m = kLowestJointM - standing_height_m(a.frames, found.joints);
  lift_frames(sheet.a, lift_m);
  lift_frames(sheet.b, lift_m);
  return sheet;
}

std::optional<std::string> matrix_message(const MatchSheet& sheet, Progress& progress) {
  if (sheet.a.size() + sheet.b.size() <= MatchSheet::kMostFrames)
    return write_message({.track = Track::kMatrix, .sender = 1}, write_match_sheet(sheet));
  progress.warn(fmt::format("the viewer gets no matrix, since that holds up to {} frames.",
                            MatchSheet::kMostFrames));
  return std::nullopt;
}

ColorImage draw_matrix(const MatchSheet& sheet) {
  constexpr std::size_t kMostRings = 40;
  const MatrixOverview& overview = sheet.overview;
  const ColorImage cells = matrix_colors(overview, sheet.threshold_m);
  const int zoom = std::max(800 / std::max(cells.width(), cells.height()), 1);
  const int zoom_x = std::max(zoom, 440 / cells.width());
  const int zoom_y = std::max(zoom, 160 / cells.height());
  const int width = zoom_x * cells.width();
  const int height = zoom_y * cells.height();
  ColorImage picture(kMatrixLeft + width + 48, kMatrixTop + height + 64, {255, 255, 255});
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x)
      picture(kMatrixLeft + x, kMatrixTop + y) = cells(x / zoom_x, y / zoom_y);
  }

  const auto x_of = [&](std::size_t b) {
    return static_cast<int>(b / overview.step_b) * zoom_x + zoom_x / 2;
  };
  const auto y_of = [&](std::size_t a) {
    return static_cast<int>(a / overview.step_a) * zoom_y + zoom_y / 2;
  };
  Drawing drawing{picture.width(), picture.height()};
  drawing.labels.push_back(
      {fmt::format("{:.24} down, {:.24} across", sheet.clips.front(), sheet.clips.back()),
       matrix_place(0, -36), kMatrixInk});
  for (std::size_t tick = 0; tick <= 4; ++tick) {
    const std::size_t a = tick * (sheet.a.size() - 1) / 4;
    const std::size_t b = tick * (sheet.columns().size() - 1) / 4;
    drawing.labels.push_back({std::to_string(sheet.a[a].number), matrix_place(-8, y_of(a) + 5),
                              kMatrixInk, PenLabel::Anchor::kEnd});
    drawing.labels.push_back({std::to_string(sheet.columns()[b].number), matrix_place(x_of(b), -8),
                              kMatrixInk, PenLabel::Anchor::kMiddle});
  }
  for (std::size_t k = 0; k < std::min(sheet.matches.size(), kMostRings); ++k) {
    const ComparedPair& match = sheet.matches[k];
    drawing.lines.push_back(ring_at(matrix_place(x_of(match.b), y_of(match.a)), k == 0 ? 10 : 5));
  }
  draw_color_key(sheet.threshold_m, height + 18, drawing);
  paint_drawing(drawing, picture);
  return picture;
}

}  // namespace telemesh
