#include "telemesh/pipelines/html.h"

#include <algorithm>

#include <fmt/format.h>

#include <Eigen/Geometry>

#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

constexpr std::string_view kPageStyle = R"(
body{font:15px/1.5 system-ui,sans-serif;color:#1d2330;background:#f6f7f9;margin:0 auto;
  padding:24px;max-width:1180px}
h1{font-size:24px;margin:0 0 4px;overflow-wrap:anywhere} h2{font-size:18px;margin:32px 0 8px}
h3{font-size:15px;margin:20px 0 6px} p{margin:4px 0;color:#4a5263;overflow-wrap:anywhere}
.row{display:flex;flex-wrap:wrap;gap:16px;align-items:flex-start}
table,figure{background:#fff;border:1px solid #dfe2e8;border-radius:8px;margin:0}
table{border-spacing:0;font-variant-numeric:tabular-nums;display:block;overflow-x:auto}
th,td{padding:5px 12px;text-align:right} th:first-child,td:first-child{text-align:left}
th{color:#4a5263;border-bottom:1px solid #dfe2e8} tr:last-child{font-weight:600}
figure{padding:10px;max-width:100%;box-sizing:border-box} figcaption{font-size:13px;color:#4a5263}
img{display:block;height:480px;max-width:100%;object-fit:contain;margin-top:6px}
svg{display:block;width:355px;max-width:100%;font-size:11px} svg text{fill:#4a5263}
)";

constexpr std::array<std::string_view, 2> kSeriesColors = {"#2563eb", "#e08a1e"};

/// The drawing area of a plot, in SVG units.
constexpr double kPlotLeft = 44;
constexpr double kPlotWidth = 300;
constexpr double kPlotBottom = 180;
constexpr double kPlotHeight = 150;

std::string_view series_color(std::size_t index) {
  return kSeriesColors[index % kSeriesColors.size()];
}

std::string svg_label(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     html_text(text));
}

/// A y axis from 0 with round steps, and the marks drawn against it.
class PlotFrame {
 public:
  explicit PlotFrame(double highest) {
    const double rough = std::max(highest, 1e-9) / 5;
    step_ = std::pow(10, std::floor(std::log10(rough)));
    for (const double factor : {2.0, 2.5, 2.0}) {
      if (step_ < rough) step_ *= factor;
    }
    steps_ = std::max(1, static_cast<int>(std::ceil(highest / step_)));
  }

  [[nodiscard]] double y_of(double value) const {
    return kPlotBottom - kPlotHeight * value / (step_ * steps_);
  }

  [[nodiscard]] std::string figure(std::string_view title, std::span<const std::string> legend,
                                   std::string_view marks) const {
    std::string svg;
    for (int i = 0; i <= steps_; ++i) {
      svg += fmt::format(R"(<path d="M{} {:.1f}h{}" stroke="#e4e7ec"/>)", kPlotLeft,
                         y_of(i * step_), kPlotWidth);
      svg += svg_label(kPlotLeft - 6, y_of(i * step_) + 4, "end", fmt::format("{:g}", i * step_));
    }
    for (std::size_t i = 0; i < legend.size(); ++i) {
      const double x = kPlotLeft + 120 * static_cast<double>(i);
      svg += fmt::format(R"(<circle cx="{}" cy="13" r="4" fill="{}"/>)", x + 4, series_color(i));
      svg += svg_label(x + 13, 17, "start", legend[i]);
    }
    return fmt::format(
        R"(<figure><figcaption>{}</figcaption><svg viewBox="0 0 355 215" role="img">{}{}</svg></figure>)",
        html_text(title), svg, marks);
  }

 private:
  double step_;
  int steps_;
};

}  // namespace

std::string html_text(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool is_markup = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    escaped += is_markup ? fmt::format("&#{:d};", c) : std::string(1, c);
  }
  return escaped;
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      group = (group << 8) | (i < count ? static_cast<unsigned char>(bytes[at + i]) : 0U);
    }
    for (std::size_t i = 0; i < 4; ++i)
      text += i <= count ? kDigits[(group >> (18 - 6 * i)) & 63] : '=';
  }
  return text;
}

std::string html_page(std::string_view title, std::string_view body) {
  return fmt::format(R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{0}</title><style>{1}</style></head>
<body><h1>{0}</h1>
{2}
</body></html>
)",
                     html_text(title), kPageStyle, body);
}

std::string html_table(std::span<const std::vector<std::string>> rows) {
  std::string html = "<table>";
  for (const std::vector<std::string>& row : rows) {
    html += "<tr>";
    for (const std::string& cell : row) {
      html += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", html_text(cell));
    }
    html += "</tr>";
  }
  return html + "</table>";
}

std::string html_figure(const ColorImage& image, std::string_view caption) {
  return fmt::format(
      R"(<figure><figcaption>{0}</figcaption><img alt="{0}" src="data:image/jpeg;base64,{1}"></figure>)",
      html_text(caption), base64(encode_jpeg(image)));
}

std::string html_line_plot(std::string_view title, std::string_view x_name,
                           std::span<const PlotSeries> series) {
  Eigen::AlignedBox2d range;
  std::vector<std::string> legend;
  for (const PlotSeries& line : series) {
    legend.push_back(line.name);
    for (const Eigen::Vector2d& point : line.points) range.extend(point);
  }
  if (range.isEmpty()) return "";
  const PlotFrame frame(range.max().y());
  const double left = range.min().x();
  std::string marks = svg_label(kPlotLeft, kPlotBottom + 16, "start", fmt::format("{}", left)) +
                      svg_label(kPlotLeft + kPlotWidth / 2, kPlotBottom + 16, "middle", x_name) +
                      svg_label(kPlotLeft + kPlotWidth, kPlotBottom + 16, "end",
                                fmt::format("{}", range.max().x()));
  for (std::size_t i = 0; i < series.size(); ++i) {
    std::string points;
    for (const Eigen::Vector2d& point : series[i].points) {
      const double share = (point.x() - left) / std::max(range.sizes().x(), 1e-9);
      points +=
          fmt::format("{:.1f},{:.1f} ", kPlotLeft + kPlotWidth * share, frame.y_of(point.y()));
    }
    marks += fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="1.6"/>)",
                         points, series_color(i));
  }
  return frame.figure(title, legend, marks);
}

std::string html_bar_plot(std::string_view title, std::span<const std::string> groups,
                          std::span<const PlotBar> bars) {
  if (bars.empty()) return "";
  const PlotFrame frame(std::ranges::max(bars, {}, &PlotBar::value).value);
  const double slot = kPlotWidth / static_cast<double>(bars.size());
  std::string marks;
  for (std::size_t i = 0; i < bars.size(); ++i) {
    const double middle = kPlotLeft + slot * (static_cast<double>(i) + 0.5);
    const double top = frame.y_of(bars[i].value);
    marks +=
        fmt::format(R"(<path d="M{:.1f} {}V{:.1f}" stroke="{}" stroke-width="{:.1f}"/>)", middle,
                    kPlotBottom, top, series_color(bars[i].group), std::min(0.7 * slot, 40.0));
    marks += svg_label(middle, kPlotBottom + (i % 2 == 0 || slot > 60 ? 14 : 27), "middle",
                       bars[i].name);
  }
  return frame.figure(title, groups, marks);
}

}  // namespace telemesh
