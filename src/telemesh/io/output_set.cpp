#include "telemesh/io/output_set.h"

#include <cctype>
#include <ranges>

#include "telemesh/codec/crc32.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/io/files.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/texture_image.h"

namespace telemesh {

namespace {

/// OBJ's readers disagree on spaces and "#" in the names of its other files, so those get none.
/// The other formats take a name for a URI, and their readers disagree on all that needs escaping.
/// Their names also say whose they are, so that a.dae and a.x3d leave each other's textures alone.
std::string sidecar_stem(const std::filesystem::path& path) {
  constexpr std::size_t kLongestStem = 220;
  const bool is_obj = extension_of(path) == ".obj";
  std::string given = is_obj ? path.stem().string() : path.filename().string();
  std::string stem;
  for (const char c : given) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_plain = is_obj ? byte > ' ' && c != '#' && c != '\\'
                                 : byte < 0x80 && (std::isalnum(byte) != 0 || c == '_' || c == '-');
    if (is_plain && !(c == '-' && stem.empty())) {
      stem += c;
    } else {
      stem += c == '.' ? "_" : fmt::format("_{:02x}", byte);
    }
  }
  if (stem.size() <= kLongestStem) return stem;
  return fmt::format("{}_{:08x}", printable(stem, kLongestStem - 9), crc32_of(given));
}

}  // namespace

std::string fingerprint_of(const ModelImage& image) {
  return fmt::format("{}:{}:{}", image.bytes.size(), std::hash<std::string>()(image.bytes),
                     crc32_of(image.bytes));
}

std::string png_or_jpeg_of(const ModelImage& image) {
  if (!is_webp(image.bytes)) return image.bytes;
  return encode_png(value_or_throw(decode_rgba(image.bytes),
                                   fmt::format("the texture \"{}\"", printable(image.name, 80))));
}

OutputFile& OutputSet::begin(const std::filesystem::path& path) {
  members_.clear();
  image_count_ = 0;
  return open_path(path).file;
}

OutputSet::Member& OutputSet::open_path(const std::filesystem::path& path) {
  if (guard_) guard_(path);
  return members_.emplace_back(path);
}

OutputSet::Member& OutputSet::open(std::string_view suffix) {
  const std::filesystem::path& main = members_.front().file.path();
  return open_path(main.parent_path() / (sidecar_stem(main) + std::string(suffix)));
}

std::string OutputSet::add(std::string_view suffix, std::string_view bytes) {
  Member& member = open(suffix);
  member.file.write(bytes);
  member.file.close();
  return member.name;
}

std::string OutputSet::add_image(const ModelImage& image) {
  std::string& name = name_of_image_[fingerprint_of(image)];
  if (name.empty()) {
    const std::string bytes = png_or_jpeg_of(image);
    name = add(fmt::format("_texture{}.{}", image_count_++, is_jpeg(bytes) ? "jpg" : "png"), bytes);
  }
  return name;
}

void OutputSet::commit() {
  for (Member& member : members_) {
    // More may have been read since the file was opened.
    if (guard_) guard_(member.file.path());
    member.file.close();
  }
  for (Member& member : members_ | std::views::reverse) member.file.commit();
  members_.clear();
}

}  // namespace telemesh
