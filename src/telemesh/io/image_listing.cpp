#include "telemesh/io/image_listing.h"

#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/timestamps.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/netpbm.h"
#include "telemesh/media/tiff.h"

namespace telemesh {
namespace {

/// Images by the last number in their names.
using ImageSeries = std::multimap<double, std::filesystem::path>;

std::optional<std::filesystem::path> find_any_entry(const std::filesystem::path& folder,
                                                    std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (auto found = find_entry(folder, name)) return found;
  }
  return std::nullopt;
}

/// A folder's images, by what their names have besides the number.
std::map<std::string, ImageSeries> series_in(const std::filesystem::path& folder) {
  constexpr std::string_view kNumerals = "0123456789";
  std::map<std::string, ImageSeries> series;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    std::string name = to_lower(entry.path().stem().string());
    if (name.starts_with('.') || name == "background" || !is_image_file(entry.path())) continue;
    const std::size_t end = name.find_last_of(kNumerals) + 1;
    std::size_t begin = end == 0 ? 0 : name.find_last_not_of("0123456789.", end - 1) + 1;
    while (begin < end && name[begin] == '.') ++begin;
    const double number = parse_number(name.substr(begin, end - begin)).value_or(0);
    series[name.replace(begin, end - begin, "#") + extension_of(entry.path())].emplace(
        number, entry.path());
  }
  if (error) throw InputError("{} cannot be read: {}.", folder.string(), error.message());
  return series;
}

/// The longest series, so that copies and thumbnails among the frames do no harm.
ImageSeries longest_series_in(const std::optional<std::filesystem::path>& folder) {
  std::map<std::string, ImageSeries> by_stem;
  if (!folder) return {};
  for (auto& [name, series] : series_in(*folder))
    by_stem[name.substr(0, name.rfind('.'))].merge(series);
  ImageSeries longest;
  for (auto& [stem, series] : by_stem) {
    if (series.size() > longest.size()) longest = std::move(series);
  }
  return longest;
}

/// Sorts out a folder in which the kinds of image lie side by side.
void split_flat_folder(const std::filesystem::path& folder, ImageSeries& depth, ImageSeries& color,
                       ImageSeries& mask) {
  bool is_depth_named = false;
  for (auto& [name, series] : series_in(folder)) {
    const bool says_depth = name.find("depth") != std::string::npos;
    ImageSeries* kind = &color;
    if (name.find("mask") != std::string::npos) {
      kind = &mask;
    } else if (decode_depth_file(read_file(series.begin()->second)).ok()) {
      // Infrared images have 16 bits too.
      if (is_depth_named && !says_depth) continue;
      if (says_depth && !is_depth_named) depth.clear();
      is_depth_named = says_depth;
      kind = &depth;
    } else if (says_depth) {
      continue;
    }
    if (series.size() > kind->size()) *kind = std::move(series);
  }
}

/// Without the separators and quotes that a spreadsheet puts around it.
std::string_view without_cell_marks(std::string_view text) {
  constexpr std::string_view kMarks = " \t,;\"";
  text.remove_prefix(std::min(text.find_first_not_of(kMarks), text.size()));
  return text.substr(0, text.find_last_not_of(kMarks) + 1);
}

/// TUM's depth.txt or rgb.txt: a time in seconds and a path on each line.
std::vector<TimedImage> read_tum_list(const std::filesystem::path& path) {
  const std::string text = read_text_file(path);
  std::vector<TimedImage> images;
  int line_number = 0;
  for (const std::string_view raw : split(text, '\n')) {
    ++line_number;
    const std::string_view line = without_cell_marks(raw);
    if (line.empty() || line.starts_with('#')) continue;
    std::string time(line.substr(0, line.find_first_of(" \t;\"")));
    // A comma is a decimal one unless the path follows it, or a point came before.
    const bool is_whole =
        line.size() > time.size() && time.find_first_not_of("0123456789,") == std::string::npos;
    if (!is_whole) time.resize(std::min(time.find(','), time.size()));
    if (time.ends_with(',')) time.pop_back();
    std::string name(without_cell_marks(line.substr(time.size())));
    const std::optional<double> seconds = parse_number_with_comma(time);
    if (name.empty() || !seconds || std::abs(*seconds) > 4e9) {
      throw InputError(
          "{}, line {}: expected a time in seconds, a space and an image's path.\nIf it is a "
          "title, begin it with #.",
          path.string(), line_number);
    }
    std::ranges::replace(name, '\\', '/');
    images.push_back({std::llround(*seconds * 1e6), path.parent_path() / name});
  }
  return images;
}

/// Says what the numbers in the names mean.
class ImageClock {
 public:
  ImageClock(const std::filesystem::path& folder, const ImageSeries& depth,
             double frames_per_second)
      : table_(find_entry(folder, "timestamps.csv")), us_per_step_(1e6 / frames_per_second) {
    if (table_) times_ = read_timestamps(*table_);
    if (table_ || depth.empty()) return;
    const double last = depth.rbegin()->first;
    has_fractions_ = std::ranges::any_of(
        depth, [](const auto& image) { return image.first != std::floor(image.first); });
    if (!has_fractions_ && last < 1e12) return;
    // Since 1970, in seconds, milliseconds, microseconds or nanoseconds.
    us_per_step_ = 1e6;
    while (last * us_per_step_ > 4e15) us_per_step_ /= 1000;
  }

  [[nodiscard]] bool is_seconds() const { return has_fractions_ && us_per_step_ == 1e6; }

  /// With `must_be_listed`, an image that timestamps.csv lacks is refused; else it is left out.
  [[nodiscard]] std::vector<TimedImage> timed(const ImageSeries& series,
                                              bool must_be_listed) const {
    std::vector<TimedImage> images;
    for (const auto& [number, path] : series) {
      const auto row = std::ranges::lower_bound(times_, number, {}, &FrameTime::frame);
      if (!table_) {
        images.push_back({std::llround(std::min(number * us_per_step_, 4e15)), path});
      } else if (row != times_.end() && row->frame == number) {
        images.push_back({row->timestamp_us, path});
      } else if (must_be_listed) {
        throw InputError("{} has no row for {}.\nAdd its time, or remove the image.",
                         table_->string(), path.string());
      }
    }
    return images;
  }

 private:
  std::optional<std::filesystem::path> table_;
  std::vector<FrameTime> times_;
  double us_per_step_;
  bool has_fractions_ = false;
};

}  // namespace

ImageListing list_camera_images(const std::filesystem::path& path, double frames_per_second) {
  ImageListing listing;
  if (!std::filesystem::is_directory(path)) {
    listing.depth.push_back({0, path});
    return listing;
  }
  if (const auto list = find_entry(path, "depth.txt")) {
    listing.depth = read_tum_list(*list);
    if (listing.depth.empty()) {
      throw InputError(
          "{} lists no images.\nCopy it again, or remove it to go by the files' names.",
          list->string());
    }
    if (const auto colors = find_entry(path, "rgb.txt")) listing.color = read_tum_list(*colors);
    listing.is_tum = true;
    return listing;
  }
  ImageSeries depth = longest_series_in(find_entry(path, "depth"));
  ImageSeries color =
      longest_series_in(find_any_entry(path, {"color", "colour", "rgb", "image", "images"}));
  ImageSeries mask = longest_series_in(find_entry(path, "mask"));
  if (depth.empty()) split_flat_folder(path, depth, color, mask);
  const ImageClock clock(path, depth, frames_per_second);
  return {clock.timed(depth, true), clock.timed(color, false), clock.timed(mask, false),
          clock.is_seconds() && find_entry(path, "rgb")};
}

bool has_depth_folder(const std::filesystem::path& path) {
  return std::filesystem::is_directory(path) && find_any_entry(path, {"depth", "depth.txt"});
}

bool is_image_file(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 9> kImageExtensions = {
      ".png", ".pgm", ".ppm", ".pnm", ".tif", ".tiff", ".jpg", ".jpeg", ".webp"};
  return std::ranges::count(kImageExtensions, extension_of(path)) > 0;
}

Result<DepthImage> decode_depth_file(std::string_view bytes) {
  if (is_netpbm(bytes)) return decode_netpbm_depth(bytes);
  return is_tiff(bytes) ? decode_tiff_depth(bytes) : decode_depth(bytes);
}

DepthImage read_depth_file(const std::filesystem::path& path) {
  Result<DepthImage> image = decode_depth_file(read_file(path));
  if (!image) throw InputError("{} {}.", path.string(), image.error().message);
  return *std::move(image);
}

FootageColor read_color_file(const std::filesystem::path& path) {
  std::string bytes = read_file(path);
  Result<ColorImage> image = is_netpbm(bytes) ? decode_netpbm_color(bytes)
                             : is_tiff(bytes) ? decode_tiff_color(bytes)
                                              : decode_color(bytes);
  if (!image) throw InputError("{} {}.", path.string(), image.error().message);
  return {*std::move(image), is_jpeg(bytes) ? std::move(bytes) : std::string()};
}

}  // namespace telemesh
