#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <list>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "telemesh/animation/model.h"
#include "telemesh/io/output_file.h"

namespace telemesh {

/// Throws InputError for a path that must not be written.
using OutputGuard = std::function<void(const std::filesystem::path&)>;

/// A model's file and those that it names, which lie beside it and are named after it. No earlier
/// file is replaced until all are written. Failures are InputErrors.
class OutputSet {
 public:
  /// A file of the set, and the name by which the main one refers to it.
  struct Member {
    explicit Member(std::filesystem::path path)
        : name(path.filename().string()), file(std::move(path)) {}
    std::string name;
    OutputFile file;
  };

  explicit OutputSet(OutputGuard guard = {}) : guard_(std::move(guard)) {}

  /// Starts a set, and gives its main file. What an earlier set has committed is used again where
  /// an image is the same, so that the frames of a sequence share their textures.
  OutputFile& begin(const std::filesystem::path& path);

  /// Adds a file whose name ends so. The name needs no quoting in the main file's format.
  Member& open(std::string_view suffix);

  /// As open(), with all its bytes. Returns the name.
  std::string add(std::string_view suffix, std::string_view bytes);

  /// Adds an image as PNG or JPEG, unless it is there already. Returns the name.
  std::string add_image(const ModelImage& image);

  /// The main file is the first.
  [[nodiscard]] const std::list<Member>& members() const { return members_; }

  void commit();

 private:
  Member& open_path(const std::filesystem::path& path);

  OutputGuard guard_;
  std::list<Member> members_;
  std::size_t image_count_ = 0;
  std::map<std::string, std::string> name_of_image_;
};

/// What tells images apart, in a few bytes.
std::string fingerprint_of(const ModelImage& image);

/// The image's own bytes if it is PNG or JPEG, which every program reads. Else a PNG of it.
std::string png_or_jpeg_of(const ModelImage& image);

}  // namespace telemesh
