#include "telemesh/io/ply_elements.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"

namespace telemesh {

namespace {

std::size_t bytes_of_ply_type(PlyType type) {
  constexpr std::array<std::size_t, 10> kBytes = {1, 1, 2, 2, 4, 4, 4, 8, 8, 8};
  return kBytes[static_cast<std::size_t>(type)];
}

template <typename Number>
double ply_number_at(const char* bytes, bool is_big_endian) {
  std::array<char, sizeof(Number)> copy;
  std::memcpy(copy.data(), bytes, copy.size());
  if (is_big_endian) std::ranges::reverse(copy);
  return static_cast<double>(std::bit_cast<Number>(copy));
}

}  // namespace

PlyScanner::PlyScanner(const std::filesystem::path& path) : path_(path), bytes_(read_file(path)) {
  if (!bytes_.starts_with("ply\n") && !bytes_.starts_with("ply\r\n") &&
      bytes_.find("format binary") > 1000)
    bytes_ = normalize_text(bytes_);
  rest_ = bytes_;
  read_header();
  check_counts();
}

void PlyScanner::fail(std::string_view what) const {
  throw InputError("{} is cut off or damaged: {}.", path_.string(), what);
}

void PlyScanner::read_header() {
  if (to_lower(WordScanner(rest_).next()) != "ply") fail("it does not begin with \"ply\"");
  while (true) {
    const std::size_t end = rest_.find('\n');
    if (end == std::string_view::npos) fail("its header has no end");
    WordScanner words(rest_.substr(0, end));
    rest_.remove_prefix(end + 1);
    const std::string keyword = to_lower(words.next());
    if (keyword == "end_header") return;
    if (keyword == "comment") comments_.emplace_back(trim(words.rest()));
    if (keyword == "property") take_property(words);
    if (keyword == "format") {
      const std::string format = to_lower(words.next());
      is_text_ = format == "ascii";
      is_big_endian_ = format == "binary_big_endian";
    }
    if (keyword == "element") {
      const std::string name = printable(to_lower(words.next()), 40);
      const std::int64_t count = parse_integer(words.next()).value_or(-1);
      if (count < 0)
        fail(fmt::format(
            "the count of its element \"{}\" is negative, larger than any file or not a number",
            name));
      elements_.push_back({name, static_cast<std::size_t>(count), {}});
    }
  }
}

void PlyScanner::take_property(WordScanner& words) {
  using enum PlyType;
  static const std::map<std::string, PlyType> types = {
      {"char", kInt8},     {"int8", kInt8},     {"uchar", kUint8},   {"uint8", kUint8},
      {"short", kInt16},   {"int16", kInt16},   {"ushort", kUint16}, {"uint16", kUint16},
      {"int", kInt32},     {"int32", kInt32},   {"uint", kUint32},   {"uint32", kUint32},
      {"float", kFloat},   {"float32", kFloat}, {"int64", kInt64},   {"uint64", kUint64},
      {"double", kDouble}, {"float64", kDouble}};
  const auto type_named = [&](std::string_view name) {
    const auto found = types.find(to_lower(name));
    if (found == types.end()) fail(fmt::format("\"{}\" is not a type of PLY", printable(name, 40)));
    return found->second;
  };
  if (elements_.empty()) fail("a property comes before any element");
  PlyProperty property;
  std::string_view word = words.next();
  if (word == "list") {
    property.count_type = type_named(words.next());
    word = words.next();
  }
  property.type = type_named(word);
  property.name = to_lower(words.next());
  elements_.back().properties.push_back(std::move(property));
}

void PlyScanner::check_counts() const {
  for (const PlyElement& element : elements_) {
    std::size_t least_bytes = 0;
    for (const PlyProperty& property : element.properties) {
      least_bytes += is_text_ ? 2 : bytes_of_ply_type(property.count_type.value_or(property.type));
    }
    if (element.count > (rest_.size() + 1) / std::max<std::size_t>(least_bytes, 1)) {
      fail(fmt::format("the count of its element \"{}\", {}, is larger than the file can hold",
                       element.name, element.count));
    }
  }
}

double PlyScanner::next_value(PlyType type) {
  constexpr std::string_view kShort = "a count is larger than the file can hold";
  if (is_text_) {
    WordScanner words(rest_);
    const std::string_view word = words.next();
    rest_ = words.rest();
    if (const std::optional<double> value = parse_printed_number(word)) return *value;
    if (word.empty()) fail(kShort);
    fail(fmt::format("\"{}\", on line {}, is not a number", printable(word, 40),
                     1 + std::count<const char*>(bytes_.data(), word.data(), '\n')));
  }
  if (rest_.size() < bytes_of_ply_type(type)) fail(kShort);
  constexpr std::array kReaders = {ply_number_at<std::int8_t>,   ply_number_at<std::uint8_t>,
                                   ply_number_at<std::int16_t>,  ply_number_at<std::uint16_t>,
                                   ply_number_at<std::int32_t>,  ply_number_at<std::uint32_t>,
                                   ply_number_at<float>,         ply_number_at<std::int64_t>,
                                   ply_number_at<std::uint64_t>, ply_number_at<double>};
  const double value = kReaders[static_cast<std::size_t>(type)](rest_.data(), is_big_endian_);
  rest_.remove_prefix(bytes_of_ply_type(type));
  return value;
}

const PlyItem& PlyScanner::next(const PlyElement& element) {
  item_.values.clear();
  item_.starts.assign(1, 0);
  for (const PlyProperty& property : element.properties) {
    // Some programs declare a list, and leave it off their lines.
    const bool is_left_off = is_text_ && property.count_type && !item_.values.empty() &&
                             trim(rest_.substr(0, rest_.find('\n'))).empty() &&
                             element.name == "vertex";
    const double count = is_left_off           ? 0
                         : property.count_type ? next_value(*property.count_type)
                                               : 1;
    if (std::isnan(count) || count < 0 || count > static_cast<double>(rest_.size())) {
      fail(fmt::format("a count in its element \"{}\" is larger than the file can hold",
                       element.name));
    }
    for (auto left = static_cast<std::size_t>(count); left > 0; --left)
      item_.values.push_back(next_value(property.type));
    item_.starts.push_back(item_.values.size());
  }
  return item_;
}

}  // namespace telemesh
