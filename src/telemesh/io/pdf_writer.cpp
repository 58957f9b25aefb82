#include "telemesh/io/pdf_writer.h"

#include <fmt/format.h>

#include <vector>

namespace telemesh {

void PdfPage::polygon(std::span<const Eigen::Vector2d> corners, double grey) {
  content_ += fmt::format("{:.2f} g\n", grey);
  for (std::size_t k = 0; k < corners.size(); ++k) {
    content_ +=
        fmt::format("{:.3f} {:.3f} {}\n", corners[k].x(), corners[k].y(), k == 0 ? 'm' : 'l');
  }
  content_ += "b\n";
}

void PdfPage::squares(std::span<const Eigen::Vector2d> top_left_corners, double side_mm) {
  content_ += "0 g\n";
  for (const Eigen::Vector2d& corner : top_left_corners) {
    content_ +=
        fmt::format("{0:.4f} {1:.4f} {2:.4f} {2:.4f} re\n", corner.x(), corner.y(), side_mm);
  }
  content_ += "f\n";
}

void PdfPage::text(const Eigen::Vector2d& start, double size_mm, std::string_view text) {
  content_ +=
      fmt::format("0 g BT /F {:.2f} Tf 1 0 0 -1 {:.3f} {:.3f} Tm (", size_mm, start.x(), start.y());
  for (const char letter : text) {
    if (letter == '(' || letter == ')' || letter == '\\') content_ += '\\';
    content_ += letter;
  }
  content_ += ") Tj ET\n";
}

std::string encode_pdf(std::span<const PdfPage> pages) {
  constexpr double kPointsPerMm = 72 / 25.4;
  // Objects count from 1. Each page is followed by its content.
  std::vector<std::string> objects = {
      "<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>", "",
      "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>"};
  std::string kids;
  for (const PdfPage& page : pages) {
    kids += fmt::format("{} 0 R ", objects.size() + 1);
    objects.push_back(fmt::format(
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {:.3f} {:.3f}] /Resources << "
        "/Font << /F 3 0 R >> >> /Contents {} 0 R >>",
        kPointsPerMm * page.width_mm_, kPointsPerMm * page.height_mm_, objects.size() + 2));
    const std::string stream =
        fmt::format("{0:.6f} 0 0 -{0:.6f} 0 {1:.3f} cm 0.2 w 1 j\n{2}", kPointsPerMm,
                    kPointsPerMm * page.height_mm_, page.content_);
    objects.push_back(
        fmt::format("<< /Length {} >>\nstream\n{}\nendstream", stream.size(), stream));
  }
  objects[1] = fmt::format("<< /Type /Pages /Kids [{}] /Count {} >>", kids, pages.size());

  std::string file = "%PDF-1.6\n";
  std::string table = fmt::format("xref\n0 {}\n0000000000 65535 f \n", objects.size() + 1);
  for (std::size_t i = 0; i < objects.size(); ++i) {
    table += fmt::format("{:010} 00000 n \n", file.size());
    file += fmt::format("{} 0 obj\n{}\nendobj\n", i + 1, objects[i]);
  }
  return fmt::format("{}{}trailer\n<< /Size {} /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file, table,
                     objects.size() + 1, file.size());
}

}  // namespace telemesh
