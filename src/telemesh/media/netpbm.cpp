#include "telemesh/media/netpbm.h"

#include <charconv>
#include <optional>

#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

struct NetpbmSamples {
  int width = 0;
  int height = 0;
  int channels = 1;
  int largest = 0;
  std::vector<std::uint16_t> values;
};

/// Skips white space and comments first.
std::optional<std::uint16_t> take_netpbm_number(std::string_view& rest) {
  while (!rest.empty() && (rest[0] == '#' || static_cast<unsigned char>(rest[0]) <= ' ')) {
    rest.remove_prefix(rest[0] == '#' ? std::min(rest.find_first_of("\r\n"), rest.size()) : 1);
  }
  std::uint16_t value = 0;
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
  if (error != std::errc()) return std::nullopt;
  rest.remove_prefix(static_cast<std::size_t>(end - rest.data()));
  return value;
}

Result<NetpbmSamples> read_netpbm(std::string_view bytes) {
  const Error damaged{"is cut off or damaged (PGM or PPM)"};
  if (!is_netpbm(bytes)) return damaged;
  std::string_view rest = bytes.substr(2);
  NetpbmSamples image;
  image.channels = bytes[1] == '3' || bytes[1] == '6' ? 3 : 1;
  for (int* field : {&image.width, &image.height, &image.largest}) {
    *field = take_netpbm_number(rest).value_or(0);
    if (*field == 0) return damaged;
  }
  const bool is_text = bytes[1] < '4';
  const std::size_t count = static_cast<std::size_t>(image.width) * image.height * image.channels;
  const std::size_t sample_bytes = !is_text && image.largest > 255 ? 2 : 1;
  if (std::max(image.width, image.height) > kLargestImageSide)
    return image_too_large(image.width, image.height);
  if (rest.size() <= count * sample_bytes) return damaged;
  const bool has_windows_line_end =
      rest.starts_with("\r\n") && rest.size() > count * sample_bytes + 1;
  rest.remove_prefix(has_windows_line_end ? 2 : 1);
  image.values.resize(count);
  for (std::uint16_t& value : image.values) {
    if (is_text) {
      const std::optional<std::uint16_t> number = take_netpbm_number(rest);
      if (!number) return damaged;
      value = *number;
      continue;
    }
    for (const char byte : rest.substr(0, sample_bytes)) {
      value = static_cast<std::uint16_t>(value << 8 | static_cast<unsigned char>(byte));
    }
    rest.remove_prefix(sample_bytes);
  }
  return image;
}

}  // namespace

Result<DepthImage> decode_netpbm_depth(std::string_view bytes) {
  const Result<NetpbmSamples> samples = read_netpbm(bytes);
  if (!samples) return samples.error();
  if (samples->channels != 1 || samples->largest < 256) {
    return Error{"is a picture of 8 bits or in colour. Depth must be 16-bit grey"};
  }
  DepthImage image(samples->width, samples->height);
  std::ranges::copy(samples->values, image.pixels().begin());
  return image;
}

Result<ColorImage> decode_netpbm_color(std::string_view bytes) {
  const Result<NetpbmSamples> samples = read_netpbm(bytes);
  if (!samples) return samples.error();
  ColorImage image(samples->width, samples->height);
  for (std::size_t i = 0; i < 3 * image.pixels().size(); ++i) {
    const int value = samples->values[samples->channels == 3 ? i : i / 3];
    image.pixels()[i / 3][i % 3] =
        static_cast<std::uint8_t>(std::min(255 * value / samples->largest, 255));
  }
  return image;
}

}  // namespace telemesh
