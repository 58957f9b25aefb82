#include "telemesh/vision/qr_codes.h"

#define ZX_USE_UTF8
#include <ZXing/BitMatrix.h>
#include <ZXing/MultiFormatWriter.h>
#include <ZXing/ReadBarcode.h>

#include <optional>

namespace telemesh {
namespace {

/// Whether there are as many edges as a code would have.
bool is_busy(const GreyImage& image, const PixelRect& rect, int module_px) {
  int edges = 0;
  for (int y = rect.y; y < rect.y + rect.height; y += module_px) {
    for (int x = rect.x; x + module_px < rect.x + rect.width; x += module_px) {
      edges += static_cast<int>(std::abs(image(x, y) - image(x + module_px, y)) > 12);
    }
  }
  return edges > 80;
}

std::optional<QrSighting> read_one_code(const GreyImage& image, const PixelRect& rect) {
  const ZXing::ImageView view(&image(rect.x, rect.y), rect.width, rect.height,
                              ZXing::ImageFormat::Lum, image.width());
  ZXing::DecodeHints hints;
  hints.setFormats(ZXing::BarcodeFormat::QRCode).setTryRotate(false).setTryDownscale(false);
  const ZXing::Result result = ZXing::ReadBarcode(view, hints);
  if (!result.isValid() || result.isMirrored()) return std::nullopt;
  QrSighting code = {result.text(), {}};
  for (std::size_t k = 0; k < 4; ++k) {
    // ZXing counts from a pixel's corner.
    const auto& corner = result.position()[k];
    code.corners[k] =
        Eigen::Array2i(rect.x + corner.x, rect.y + corner.y).cast<float>().array() - 0.5F;
  }
  return code;
}

}  // namespace

GreyImage draw_qr_code(const std::string& text) {
  const ZXing::BitMatrix bits = ZXing::MultiFormatWriter(ZXing::BarcodeFormat::QRCode)
                                    .setEccLevel(8)
                                    .setMargin(0)
                                    .encode(std::wstring(text.begin(), text.end()), 0, 0);
  GreyImage image(bits.width(), bits.height());
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) image(x, y) = bits.get(x, y) ? 0 : 255;
  }
  return image;
}

std::vector<QrSighting> read_qr_codes(const GreyImage& image, float side_px) {
  // ZXing reads one QR code in an image, so it is shown overlapping windows.
  const int reach = round_to_int(0.9F * side_px);
  const int stride = std::max(1, round_to_int(0.25F * side_px));
  std::vector<QrSighting> codes;
  for (int y = stride; y < image.height(); y += stride) {
    for (int x = stride; x < image.width(); x += stride) {
      const auto is_here = [&](const QrSighting& code) {
        const Eigen::Vector2f center = (code.corners[0] + code.corners[2]) / 2;
        return (center - Eigen::Vector2i(x, y).cast<float>()).norm() < 0.9F * side_px;
      };
      const PixelRect window = widened({x, y, 1, 1}, reach, image.width(), image.height());
      if (std::ranges::any_of(codes, is_here) ||
          !is_busy(image, window, std::max(1, round_to_int(side_px / 21)))) {
        continue;
      }
      const std::optional<QrSighting> code = read_one_code(image, window);
      if (code && std::ranges::find(codes, code->text, &QrSighting::text) == codes.end()) {
        codes.push_back(*code);
      }
    }
  }
  return codes;
}

}  // namespace telemesh
