#include "telemesh/network/qr_code.h"

#include <qrencode.h>

#include <array>
#include <memory>
#include <string_view>

namespace telemesh {

std::string qr_code_text(const std::string& text, bool with_colors) {
  const std::unique_ptr<QRcode, decltype(&QRcode_free)> code(
      QRcode_encodeString(text.c_str(), 0, QR_ECLEVEL_L, QR_MODE_8, 1), QRcode_free);
  if (!code) return {};
  constexpr int kQuietZone = 4;
  constexpr std::array<std::string_view, 4> kBlocks = {" ", "▀", "▄", "█"};
  const int side = code->width;
  const auto is_light = [&](int x, int y) {
    return x < 0 || y < 0 || x >= side || y >= side || (code->data[y * side + x] & 1) == 0;
  };
  std::string lines;
  for (int y = -kQuietZone; y < side + kQuietZone; y += 2) {
    if (with_colors) lines += "\033[97;40m";
    for (int x = -kQuietZone; x < side + kQuietZone; ++x) {
      lines += kBlocks.at((is_light(x, y) ? 1 : 0) + (is_light(x, y + 1) ? 2 : 0));
    }
    lines += with_colors ? "\033[0m\n" : "\n";
  }
  return lines;
}

}  // namespace telemesh
