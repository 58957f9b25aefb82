#include "telemesh/pipelines/drawing.h"

#include <fmt/format.h>

#include <algorithm>

#include "telemesh/core/text.h"
#include "telemesh/pipelines/html.h"

namespace telemesh {
namespace {

constexpr std::string_view kLettered = "abcdefghijklmnopqrstuvwxyz0123456789.,-()";

/// For each of those, the pen's way over a grid of x from 0 to 4 and y from 0 up to 6. It lifts at
/// a space.
constexpr std::array<std::string_view, kLettered.size()> kPenWays = {
    // clang-format off
    "002640 1232", "0006364544330333424130 0030", "4536160501103041", "00062644422000",
    "46060040 0333", "460600 0333", "45361605011030414323", "0006 4046 0343", "1636 2620 1030",
    "4641301001", "0006 4602 1340", "060040", "0006224640", "00064046", "100105163645413010",
    "00063645443303", "100105163645413010 2240", "00063645443303 2340", "453616050413334241301001",
    "0646 2620", "060110304146", "062046", "0610243046", "0046 0640", "062346 2320", "06460040",
    "100105163645413010 1234", "152620 1030", "05163645440040", "05163645443323 334241301001",
    "30360242", "460604344341301001", "36160501103041423303", "064610",
    "13040516364544331302011030414233", "10304145361605041343", "20", "2110", "1333", "36252130",
    "16252110",
    // clang-format on
};

constexpr float kPenGridPx = 1.7F;
constexpr float kLetterStepPx = 5.6F * kPenGridPx;

/// Each pixel is painted once, by its distance to the nearest piece, so bends show no blots.
void paint_line(const PenLine& line, ColorImage& image) {
  const float reach_px = line.width_px / 2 + 0.5F;
  std::vector<std::pair<std::array<int, 2>, float>> covered;
  for (std::size_t i = 0; i < line.points_px.size(); ++i) {
    const Eigen::Vector2f from = line.points_px[i > 0 ? i - 1 : 0];
    const Eigen::Vector2f way = line.points_px[i] - from;
    const Eigen::Array2f last(static_cast<float>(image.width() - 1),
                              static_cast<float>(image.height() - 1));
    const Eigen::Array2i low =
        (from.cwiseMin(from + way).array() - reach_px).max(0.0F).min(last).cast<int>();
    const Eigen::Array2i high =
        (from.cwiseMax(from + way).array() + reach_px).max(0.0F).min(last).cast<int>();
    for (int y = low.y(); y <= high.y(); ++y) {
      for (int x = low.x(); x <= high.x(); ++x) {
        const Eigen::Vector2f to = Eigen::Vector2i(x, y).cast<float>() - from;
        const float share =
            std::clamp(to.dot(way) / std::max(way.squaredNorm(), 1e-9F), 0.0F, 1.0F);
        const float cover = std::min(reach_px - (to - share * way).norm(), 1.0F);
        if (cover > 0) covered.push_back({{x, y}, cover});
      }
    }
  }
  std::ranges::sort(covered);
  for (std::size_t i = 0; i < covered.size(); ++i) {
    const auto& [at, cover] = covered[i];
    if (i + 1 < covered.size() && covered[i + 1].first == at) continue;
    Rgb& pixel = image(at[0], at[1]);
    pixel = to_rgb(cover * to_vector(line.color) + (1 - cover) * to_vector(pixel));
  }
}

void paint_label(const PenLabel& label, ColorImage& image) {
  Eigen::Vector2f corner = label.at_px;
  corner.x() -=
      kLetterStepPx * static_cast<float>(label.text.size()) * static_cast<float>(label.anchor) / 2;
  for (const char letter : to_lower(label.text)) {
    const std::size_t index = kLettered.find(letter);
    for (const std::string_view way : split(index < kPenWays.size() ? kPenWays[index] : "", ' ')) {
      PenLine line = {{}, label.color, way.size() == 2 ? 2.2F : 1.3F};
      for (std::size_t i = 0; i + 1 < way.size(); i += 2) {
        line.points_px.emplace_back(
            corner + kPenGridPx * Eigen::Vector2i(way[i] - '0', '0' - way[i + 1]).cast<float>());
      }
      paint_line(line, image);
    }
    corner.x() += kLetterStepPx;
  }
}

std::string svg_color(const Rgb& color) { return fmt::format("#{:02x}", fmt::join(color, "")); }

}  // namespace

std::string to_svg(const Drawing& drawing) {
  constexpr std::array<std::string_view, 3> kAnchors = {"start", "middle", "end"};
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(font-family="sans-serif" font-size="14" stroke-linecap="round" stroke-linejoin="round">)"
      "\n"
      R"(<rect width="{0}" height="{1}" fill="#fff"/>)"
      "\n",
      drawing.width, drawing.height);
  for (const PenLine& line : drawing.lines) {
    std::string points;
    for (const Eigen::Vector2f& point : line.points_px)
      points += fmt::format("{:.1f},{:.1f} ", point.x(), point.y());
    if (line.points_px.size() == 1) points += points;
    svg +=
        fmt::format("<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"/>\n",
                    points, svg_color(line.color), line.width_px);
  }
  for (const PenLabel& label : drawing.labels) {
    svg += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" fill=\"{}\" text-anchor=\"{}\">{}</text>\n",
                       label.at_px.x(), label.at_px.y(), svg_color(label.color),
                       kAnchors[static_cast<std::size_t>(label.anchor)], html_text(label.text));
  }
  return svg + "</svg>\n";
}

void paint_drawing(const Drawing& drawing, ColorImage& image) {
  for (const PenLine& line : drawing.lines) paint_line(line, image);
  for (const PenLabel& label : drawing.labels) paint_label(label, image);
}

}  // namespace telemesh
