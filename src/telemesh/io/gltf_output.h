#pragma once

// Private to this layer, and slow to compile: include it in few files.

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <span>
#include <string>

#include "telemesh/io/gltf_compression.h"
#include "telemesh/io/output_set.h"

namespace telemesh {

using GltfJson = nlohmann::json;

// Numbers from the glTF 2.0 specification.
inline constexpr int kGltfByte = 5120;
inline constexpr int kGltfShort = 5122;
inline constexpr int kGltfUnsignedShort = 5123;
inline constexpr int kGltfUnsignedInt = 5125;
inline constexpr int kGltfFloat = 5126;
inline constexpr int kGltfVertexBuffer = 34962;
inline constexpr int kGltfIndexBuffer = 34963;

/// A list in a document. Items are kept as text, which takes a tenth of the memory.
struct GltfList {
  std::string text;
  int count = 0;

  /// Returns its index.
  int add(const GltfJson& item);
};

template <typename Vector>
GltfJson gltf_numbers(const Vector& values) {
  return std::vector<float>(values.data(), values.data() + values.size());
}

/// A glTF document whose data goes to the disk as it comes: into the GLB, or for a name that ends
/// in .gltf into files beside it. Failures are InputErrors.
class GltfOutput {
 public:
  /// `files` must outlive this.
  GltfOutput(const std::filesystem::path& path, OutputSet& files);

  /// One at the top of the document.
  GltfList& list(const std::string& name) { return lists_[name]; }

  void use_extension(const std::string& name, bool is_required);

  int add_view(std::string_view bytes, int target = 0);
  int add_view(const MeshoptView& view, int target);

  /// `accessor` has all but its view.
  template <typename Value>
  int add_accessor(std::span<const Value> values, GltfJson accessor, int target = 0) {
    accessor["bufferView"] = add_view(
        std::string_view(reinterpret_cast<const char*>(values.data()), values.size_bytes()),
        target);
    return list("accessors").add(accessor);
  }

  /// Each value is made of floats.
  template <typename Value>
  int add_floats(const std::vector<Value>& values, const char* type) {
    return add_accessor(std::span(values),
                        {{"componentType", kGltfFloat}, {"count", values.size()}, {"type", type}});
  }

  /// The input of an animation's sampler.
  int add_times(const std::vector<float>& times_s);

  /// An image is stored once, however often it is added. WebP becomes PNG unless it is kept.
  int add_image(const ModelImage& image, bool keeps_webp);

  /// About the size of a GLB that ended here.
  [[nodiscard]] std::uint64_t size() const;

  void commit();

 private:
  /// Where the bytes now lie in the first buffer.
  GltfJson store(std::string_view bytes);
  void check_size(std::uint64_t bytes) const;
  std::string text();

  OutputSet* files_;
  OutputFile* main_;
  OutputFile* buffer_;
  /// Empty in a GLB.
  std::string buffer_name_;
  /// The size of what meshopt's views hold, in a second buffer that has no bytes.
  std::uint64_t decompressed_size_ = 0;
  std::map<std::string, GltfList> lists_;
  std::set<std::string> used_;
  std::set<std::string> required_;
  std::map<std::string, int> images_;
  std::map<std::vector<float>, int> times_;
};

/// Adds a rig's joints as nodes, its skin, and its clips as animations. Returns the node that all
/// joints hang from. The skin is the first.
int add_gltf_rig(const ModelRig& rig, GltfOutput& gltf);

/// Adds the vertices and the triangles of a shape whose seams are split, and returns the primitive.
/// `box` is the whole model's.
GltfJson add_gltf_primitive(const Model& shape, const Eigen::AlignedBox3f& box,
                            GltfCompression compression, const ModelCoding& coding,
                            GltfOutput& gltf);

}  // namespace telemesh
