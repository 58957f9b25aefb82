#include "telemesh/pipelines/prop_sheets.h"

#include <fmt/format.h>

#include <numbers>

#include "telemesh/io/pdf_writer.h"
#include "telemesh/vision/box_structure.h"
#include "telemesh/vision/qr_codes.h"

namespace telemesh {
namespace {

constexpr double kSheetLeftMm = 15;

PdfPage titled_sheet(std::string_view title, std::initializer_list<std::string_view> lines) {
  PdfPage page(210, 297);
  page.text({kSheetLeftMm, 27}, 6, title);
  double y = 30;
  for (const std::string_view line : lines) page.text({kSheetLeftMm, y += 5.5}, 3.7, line);
  return page;
}

void draw_rectangle(PdfPage& page, const Eigen::Vector2d& corner, double width, double height,
                    double grey) {
  page.polygon(std::array<Eigen::Vector2d, 4>{corner, corner + Eigen::Vector2d(width, 0),
                                              corner + Eigen::Vector2d(width, height),
                                              corner + Eigen::Vector2d(0, height)},
               grey);
}

void draw_pattern(PdfPage& page, const GreyImage& pattern, const Eigen::Vector2d& corner,
                  double pixel_mm) {
  std::vector<Eigen::Vector2d> black;
  for (int y = 0; y < pattern.height(); ++y) {
    for (int x = 0; x < pattern.width(); ++x) {
      if (pattern(x, y) == 0) black.emplace_back(corner + pixel_mm * Eigen::Vector2d(x, y));
    }
  }
  page.squares(black, pixel_mm);
}

/// In parallel projection, with the middle of its foot at `foot`. At yaw 0 its front is seen.
void draw_tower(PdfPage& page, const Eigen::Vector2d& foot, double mm_per_m, double yaw,
                double pitch) {
  const Eigen::Matrix3d view = (Eigen::AngleAxisd(pitch, Eigen::Vector3d::UnitX()) *
                                Eigen::AngleAxisd(-yaw, Eigen::Vector3d::UnitY()))
                                   .matrix();
  const auto on_page = [&](const Eigen::Vector3f& point) -> Eigen::Vector2d {
    const Eigen::Vector3d seen = view * point.cast<double>();
    return foot + mm_per_m * Eigen::Vector2d(seen.x(), -seen.y());
  };
  const auto draw_face = [&](std::span<const Eigen::Vector3f> corners, double grey) {
    std::vector<Eigen::Vector2d> outline;
    for (const Eigen::Vector3f& corner : corners) outline.push_back(on_page(corner));
    page.polygon(outline, grey);
  };
  const auto facing = [&](const Eigen::Vector3f& normal) {
    return view.row(2).dot(normal.cast<double>().normalized());
  };
  const Mesh mesh = box_structure_mesh();
  const std::vector<BoxMarker> markers = box_markers();
  // From above, a box hides only those below it.
  for (std::size_t box = 0; box < structure_boxes().size(); ++box) {
    for (std::size_t face = 6 * box; face < 6 * (box + 1); ++face) {
      const double light = facing(mesh.area_normal(mesh.triangles[2 * face]));
      if (light > 0.01)
        draw_face(std::span(mesh.positions).subspan(4 * face, 4), 0.55 + 0.3 * light);
    }
    for (const BoxMarker& marker : markers) {
      if (marker.box != box || facing(marker.right.cross(Eigen::Vector3f::UnitY())) < 0.01)
        continue;
      draw_face(marker.corners(kMarkerPaperM), 1);
      page.text(on_page(marker.center) + Eigen::Vector2d(marker.number < 10 ? -1.1 : -2.2, 1.4), 4,
                std::to_string(marker.number));
    }
  }
}

PdfPage how_boxes_stand() {
  PdfPage page = titled_sheet(
      "How the boxes stand",
      {"You need four boxes, each 56 cm long, 33 cm wide and 41 cm high. Put a weight in box 1.",
       "Each lies across the one below. The two share a square of 33 cm, flush on all four sides,",
       "and the long end sticks out by 23 cm. Stand the tower in the middle of the stage,",
       "turned so that each camera sees two of its sides."});
  draw_tower(page, {65, 250}, 105, 0.6, 0.3);
  page.text({35, 274}, 3.7, "From the front right");
  page.text({135, 66}, 3.7, "From above, with the front below");
  constexpr double kPlanMmPerM = 60;
  constexpr std::array<std::string_view, 4> kEnds = {"right", "front", "left", "front"};
  const auto boxes = structure_boxes();
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    const Eigen::Vector2d middle(162, 240 - 49 * static_cast<double>(box));
    const auto draw_plan = [&](const Eigen::AlignedBox3f& plan, double grey) {
      draw_rectangle(page, middle + kPlanMmPerM * Eigen::Vector2d(plan.min().x(), plan.min().z()),
                     kPlanMmPerM * plan.sizes().x(), kPlanMmPerM * plan.sizes().z(), grey);
    };
    if (box > 0) draw_plan(boxes[box - 1], 1);
    draw_plan(boxes[box], 0.8);
    page.text(middle + Eigen::Vector2d(-27, -13), 3.7,
              fmt::format("Box {}: long end to the {}", box + 1, kEnds.at(box)));
  }
  return page;
}

PdfPage where_markers_go() {
  PdfPage page = titled_sheet(
      "Where the markers go",
      {"Print the next 32 pages at 100 %, on matt paper. Cut each along its outline, and stick it",
       "flat and upright, flush into the corner of its face."});
  for (std::size_t side = 0; side < kBoxSideNames.size(); ++side) {
    const Eigen::Vector2d foot(side % 2 == 0 ? 60 : 150, side < 2 ? 152 : 268);
    draw_tower(page, foot, 62, static_cast<double>(side) * std::numbers::pi / 2, 0);
    page.text(foot + Eigen::Vector2d(-12, 6), 3.7, fmt::format("From the {}", kBoxSideNames[side]));
  }
  return page;
}

PdfPage marker_sheet(const BoxMarker& marker) {
  const double paper_mm = 1000 * kMarkerPaperM;
  const double side_mm = 1000 * kMarkerSideM;
  PdfPage page = titled_sheet(
      fmt::format("Marker {}: box {}, {} side, {} corner", marker.number, marker.box + 1,
                  kBoxSideNames.at(marker.side), marker.is_top_left ? "top left" : "bottom right"),
      {fmt::format("The code must be {:.0f} mm wide and high, and its outline {:.0f} mm.", side_mm,
                   paper_mm)});
  const Eigen::Vector2d corner(kSheetLeftMm, 60);
  draw_rectangle(page, corner, paper_mm, paper_mm, 1);
  page.text(corner + Eigen::Vector2d(2, 4), 2.5, fmt::format("{}, this edge up", marker.number));
  const GreyImage code = draw_qr_code(marker.text);
  draw_pattern(page, code, corner.array() + (paper_mm - side_mm) / 2, side_mm / code.width());
  return page;
}

}  // namespace

std::string box_sheets_pdf() {
  std::vector<PdfPage> pages = {how_boxes_stand(), where_markers_go()};
  for (const BoxMarker& marker : box_markers()) pages.push_back(marker_sheet(marker));
  return encode_pdf(pages);
}

std::string board_sheet_pdf(const CharucoBoard& board) {
  board.validate();
  const double square_mm = 1000 * CharucoBoard::kPrintedSquareM;
  const Eigen::Vector2d margin(35.5, 22);
  const Eigen::Vector2d size = square_mm * Eigen::Vector2d(board.columns, board.rows) + 2 * margin;
  PdfPage page(size.x(), size.y());
  draw_pattern(page, board.draw(), margin, square_mm / CharucoBoard::kPixelsPerSquare);
  page.text(
      {margin.x(), size.y() - 7}, 4,
      fmt::format("telemesh calibrate --from board --squares {}x{}      ChArUco, DICT_4X4_50, "
                  "squares of {:g} mm, markers of {:g} mm. Mount it on something flat.",
                  board.columns, board.rows, square_mm, square_mm * CharucoBoard::kMarkerShare));
  return encode_pdf({&page, 1});
}

}  // namespace telemesh
