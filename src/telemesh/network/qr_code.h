#pragma once

#include <string>

namespace telemesh {

/// A QR code in block characters, two rows to a line, light on dark. `with_colors` forces those
/// colours on a terminal, whatever its own. Empty if the text is too long.
std::string qr_code_text(const std::string& text, bool with_colors);

}  // namespace telemesh
