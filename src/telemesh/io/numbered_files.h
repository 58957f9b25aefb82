#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace telemesh {

/// A file name with a place for a frame number, such as "out/mesh_%06d.ply".
struct NamePattern {
  std::string prefix;
  int digits = 0;
  std::string suffix;

  /// Nothing unless the file's name holds "%d" or "%0Nd". Any other "%" is plain text.
  static std::optional<NamePattern> parse(const std::filesystem::path& path);

  [[nodiscard]] std::filesystem::path with(int number) const;

  bool operator==(const NamePattern&) const = default;
};

/// The files of a folder whose names end in a frame number. It takes a few bytes for each file.
class NumberedFiles {
 public:
  NumberedFiles() = default;

  /// Lists the files with one of `extensions` (in lower case; the first wins where a frame has
  /// two). Only names that start with `stem` count; without it, those with the commonest start, so
  /// that copies and thumbnails among the frames do no harm.
  NumberedFiles(const std::filesystem::path& folder, std::span<const std::string_view> extensions,
                const std::optional<std::string>& stem = std::nullopt);

  [[nodiscard]] bool empty() const { return numbers_.empty(); }
  /// In increasing order.
  [[nodiscard]] std::span<const int> numbers() const { return numbers_; }
  [[nodiscard]] bool contains(int number) const;

  /// The file of a frame, or the name that it would have. There must be at least one file.
  [[nodiscard]] std::filesystem::path path_of(int number) const;

 private:
  std::vector<NamePattern> patterns_;
  std::vector<int> numbers_;
  std::vector<std::uint16_t> pattern_of_file_;
};

}  // namespace telemesh
