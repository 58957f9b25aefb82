#pragma once

// Private to this layer, like every header here that includes it.

#include <fmt/format.h>
#include <tiny_gltf.h>

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/formats/gltf_reader.h"

namespace telemesh {

/// Where an image's bytes are: in a buffer view, or behind a URI.
struct GltfImageSource {
  int view = -1;
  std::string uri;
  std::string name = {};
};

/// A parsed file. None of the model's indices has been checked.
struct GltfDocument {
  /// Without buffers and images.
  tinygltf::Model model;
  std::vector<GltfImageSource> images;
  /// The bytes of each buffer view, decompressed. They lie in `storage` or in the file's bytes.
  std::vector<std::string_view> views;
  std::deque<std::string> storage;
};

/// Fills an empty document. `bytes` must outlive it.
std::optional<Error> parse_gltf(std::string_view bytes, GltfFileLoader load,
                                GltfDocument& document);

/// Null for an index that is out of range.
template <typename Item>
const Item* gltf_item(const std::vector<Item>& items, int index) {
  return index >= 0 && index < std::ssize(items) ? &items[static_cast<std::size_t>(index)]
                                                 : nullptr;
}

/// The error for a file that breaks the specification.
template <typename... Args>
Error gltf_damage(fmt::format_string<Args...> format, Args&&... args) {
  return {fmt::format(format, std::forward<Args>(args)...) +
          ". The file is damaged: export it again."};
}

/// A member of an extension's object, or a value of no type.
inline const tinygltf::Value& gltf_member(const tinygltf::Value& object, const std::string& key) {
  static const tinygltf::Value none;
  return object.Has(key) ? object.Get(key) : none;
}

/// One of an object's extensions, or a value of no type.
inline const tinygltf::Value& gltf_extension(const tinygltf::ExtensionMap& extensions,
                                             const std::string& name) {
  static const tinygltf::Value none;
  const auto found = extensions.find(name);
  return found != extensions.end() ? found->second : none;
}

/// `fallback` for what is not a number.
inline double gltf_number(const tinygltf::Value& value, double fallback) {
  return value.IsNumber() ? value.GetNumberAsDouble() : fallback;
}

/// A number that can index something, or else -1.
inline int gltf_index(const tinygltf::Value& value, int fallback = -1) {
  const double number = gltf_number(value, fallback);
  return number >= 0 && number <= 2e9 ? static_cast<int>(number) : -1;
}

}  // namespace telemesh
