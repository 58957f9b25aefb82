#include "telemesh/capture/devices/device_request.h"

#include <algorithm>
#include <filesystem>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

std::optional<int> integer_within(std::string_view text, int low, int high) {
  const std::optional<std::int64_t> value = parse_integer(text);
  if (!value || *value < low || *value > high) return std::nullopt;
  return static_cast<int>(*value);
}

std::optional<ImageSize> parse_image_size(std::string_view text) {
  const std::vector<std::string_view> sides = split(text, 'x');
  const std::optional<int> width = integer_within(sides.front(), 1, kLargestImageSide);
  const std::optional<int> height = integer_within(sides.back(), 1, kLargestImageSide);
  if (sides.size() != 2 || !width || !height) return std::nullopt;
  return ImageSize{*width, *height};
}

void apply_setting(const std::string& key, const std::string& value, DeviceRequest& request) {
  const auto required = [&](auto parsed, std::string_view form) {
    if (!parsed) throw InputError("{}: {} must be {}.", request.source, key, form);
    return *parsed;
  };
  if (key == "depth") {
    request.depth = required(parse_image_size(value), "a size, such as 640x480");
  } else if (key == "color") {
    request.wants_color = value != "off";
    if (!request.wants_color) return;
    request.color = required(parse_image_size(value), "off, or a size such as 1280x720");
  } else if (key == "fps") {
    request.fps = required(integer_within(value, 1, 1000), "a whole number, such as 30");
  } else if (key == "delay_us") {
    request.delay_us = required(integer_within(value, 0, 200'000), "from 0 to 200000");
  } else if (value == "master" || value == "subordinate") {
    request.sync = value == "master" ? SyncRole::kMaster : SyncRole::kSubordinate;
  } else {
    throw InputError("{}: sync must be master or subordinate.", request.source);
  }
}

}  // namespace

bool DeviceRequest::names_file(std::string_view extension) const {
  if (!to_lower(which).ends_with(extension)) return false;
  std::error_code ignored;
  if (std::filesystem::is_regular_file(which, ignored)) return true;
  throw InputError("{}: there is no file {}.", source, which);
}

std::optional<int> DeviceRequest::index() const {
  if (which.empty()) return 0;
  return which.size() <= 2 ? integer_within(which, 0, 99) : std::nullopt;
}

DeviceRequest parse_device_request(const std::string& source,
                                   std::span<const std::string_view> keys) {
  DeviceRequest request;
  request.source = source;
  // From the right, since a file's name may hold a comma.
  std::string_view rest = source;
  for (std::size_t comma = rest.rfind(','); comma != rest.npos; comma = rest.rfind(',')) {
    const std::vector<std::string_view> sides = split(rest.substr(comma + 1), '=');
    if (sides.size() == 1 && rest.find(':') < comma) break;
    const std::string key = to_lower(trim(sides.front()));
    if (sides.size() != 2 || std::ranges::find(keys, key) == keys.end()) {
      throw InputError("{}: \"{}\" is no setting of this device. Give KEY=VALUE, for {}.", source,
                       rest.substr(comma + 1), fmt::join(keys, ", "));
    }
    apply_setting(key, to_lower(trim(sides.back())), request);
    rest = rest.substr(0, comma);
  }
  if (const std::size_t colon = rest.find(':'); colon != rest.npos) {
    request.which = rest.substr(colon + 1);
  }
  return request;
}

}  // namespace telemesh
