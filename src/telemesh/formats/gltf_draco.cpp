#include "telemesh/formats/gltf_draco.h"

#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>

namespace telemesh {

namespace {

constexpr std::size_t kMostDracoBytes = std::size_t{1} << 31;

int component_type_of(draco::DataType type) {
  switch (type) {
    case draco::DT_INT8:
      return TINYGLTF_COMPONENT_TYPE_BYTE;
    case draco::DT_UINT8:
      return TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE;
    case draco::DT_INT16:
      return TINYGLTF_COMPONENT_TYPE_SHORT;
    case draco::DT_UINT16:
      return TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT;
    case draco::DT_INT32:
    case draco::DT_UINT32:
      return TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
    case draco::DT_FLOAT32:
      return TINYGLTF_COMPONENT_TYPE_FLOAT;
    default:
      return -1;
  }
}

Error too_much_draco() {
  return {"its Draco data would unpack to more than 2 GiB. Export a part of the scene."};
}

/// Empty if the extension names no buffer view.
draco::DecoderBuffer draco_buffer_of(const GltfDocument& document,
                                     const tinygltf::Value& extension) {
  draco::DecoderBuffer buffer;
  const std::string_view* packed =
      gltf_item(document.views, gltf_index(gltf_member(extension, "bufferView")));
  if (packed != nullptr) buffer.Init(packed->data(), packed->size());
  return buffer;
}

struct DracoCounts {
  std::uint32_t points = 0;
  std::uint32_t faces = 0;
};

/// What the stream's own header says. Draco allocates by it, and has no limit of its own. Zeros if
/// the header is damaged.
DracoCounts draco_counts_of(draco::DecoderBuffer buffer) {
  draco::DracoHeader header{};
  if (!draco::PointCloudDecoder::DecodeHeader(&buffer, &header).ok()) return {};
  const int version = 10 * header.version_major + std::min<int>(header.version_minor, 9);
  if (version >= 13 && (header.flags & METADATA_FLAG_MASK) != 0) {
    draco::GeometryMetadata metadata;
    if (!draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata)) return {};
  }
  const auto next = [&](bool is_varint) {
    std::uint32_t count = 0;
    return (is_varint ? draco::DecodeVarint(&count, &buffer) : buffer.Decode(&count)) ? count : 0;
  };
  if (header.encoder_type != draco::TRIANGULAR_MESH) return {next(false)};
  if (header.encoder_method == draco::MESH_SEQUENTIAL_ENCODING) {
    const std::uint32_t faces = next(version >= 22);
    return {next(version >= 22), faces};
  }
  if (std::uint8_t traversal = 0; !buffer.Decode(&traversal)) return {};
  if (version < 22) next(version >= 20);
  return {next(version >= 20), next(version >= 20)};
}

/// Zero for a type that glTF does not have.
int element_bytes_of(const tinygltf::Accessor& accessor) {
  return std::max(0, tinygltf::GetNumComponentsInType(static_cast<std::uint32_t>(accessor.type))) *
         std::max(0, tinygltf::GetComponentSizeInBytes(
                         static_cast<std::uint32_t>(accessor.componentType)));
}

/// What the packed primitives unpack to, by their accessors or their own headers, whichever say
/// more.
double declared_draco_bytes(const GltfDocument& document) {
  double bytes = 0;
  for (const tinygltf::Mesh& mesh : document.model.meshes) {
    for (const tinygltf::Primitive& primitive : mesh.primitives) {
      const auto extension = primitive.extensions.find(kGltfPendingDraco);
      if (extension == primitive.extensions.end()) continue;
      const DracoCounts counts = draco_counts_of(draco_buffer_of(document, extension->second));
      double attribute_bytes = 0;
      for (const auto& [name, index] : primitive.attributes) {
        const tinygltf::Accessor* accessor = gltf_item(document.model.accessors, index);
        if (accessor == nullptr) continue;
        attribute_bytes +=
            static_cast<double>(std::max<std::size_t>(accessor->count, counts.points)) *
            element_bytes_of(*accessor);
      }
      // Whatever the accessors say, Draco holds a position as three numbers of four bytes.
      bytes += std::max(attribute_bytes, 12.0 * counts.points) + 12.0 * counts.faces;
    }
  }
  return bytes;
}

class DracoUnpacker {
 public:
  explicit DracoUnpacker(GltfDocument& document) : document_(&document) {}

  bool unpack(const tinygltf::Value& extension, tinygltf::Primitive& primitive) {
    draco::DecoderBuffer buffer = draco_buffer_of(*document_, extension);
    draco::Decoder decoder;
    std::unique_ptr<draco::PointCloud> points;
    if (const auto kind = draco::Decoder::GetEncodedGeometryType(&buffer);
        kind.ok() && kind.value() == draco::TRIANGULAR_MESH) {
      auto mesh = decoder.DecodeMeshFromBuffer(&buffer);
      if (!mesh.ok()) return false;
      primitive.indices = add_indices(*mesh.value());
      primitive.mode = TINYGLTF_MODE_TRIANGLES;
      points = std::move(mesh).value();
    } else {
      auto cloud = decoder.DecodePointCloudFromBuffer(&buffer);
      if (!cloud.ok()) return false;
      points = std::move(cloud).value();
    }
    for (auto& [name, accessor] : primitive.attributes) {
      const int id = gltf_index(gltf_member(gltf_member(extension, "attributes"), name));
      if (id < 0) continue;
      const draco::PointAttribute* attribute =
          points->GetAttributeByUniqueId(static_cast<std::uint32_t>(id));
      const tinygltf::Accessor* declared = gltf_item(document_->model.accessors, accessor);
      if (attribute == nullptr || declared == nullptr) return false;
      accessor = add_attribute(*attribute, points->num_points(), declared->normalized);
      if (accessor < 0) return false;
    }
    return true;
  }

  [[nodiscard]] std::size_t total_bytes() const { return total_bytes_; }

 private:
  int add_indices(const draco::Mesh& mesh) {
    std::string bytes(std::size_t{12} * mesh.num_faces(), '\0');
    for (draco::FaceIndex f(0); f < mesh.num_faces(); ++f) {
      const draco::Mesh::Face& face = mesh.face(f);
      const Triangle triangle = {face[0].value(), face[1].value(), face[2].value()};
      std::memcpy(&bytes[std::size_t{12} * f.value()], triangle.data(), 12);
    }
    return add_accessor(std::move(bytes), std::size_t{3} * mesh.num_faces(), 1,
                        TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, false);
  }

  int add_attribute(const draco::PointAttribute& attribute, std::uint32_t count,
                    bool is_normalized) {
    const int rows = attribute.num_components();
    const int type = component_type_of(attribute.data_type());
    const auto size = static_cast<std::size_t>(rows) *
                      static_cast<std::size_t>(draco::DataTypeLength(attribute.data_type()));
    if (type < 0 || rows < 1 || rows > 4 || size * count > kMostDracoBytes) return -1;
    std::string bytes(size * count, '\0');
    for (draco::PointIndex p(0); p < count; ++p) {
      const draco::AttributeValueIndex value = attribute.mapped_index(p);
      if (value.value() >= attribute.size()) return -1;
      std::memcpy(&bytes[size * p.value()], attribute.GetAddress(value), size);
    }
    return add_accessor(std::move(bytes), count, rows, type, is_normalized);
  }

  int add_accessor(std::string bytes, std::size_t count, int rows, int component_type,
                   bool is_normalized) {
    total_bytes_ += bytes.size();
    tinygltf::Accessor& accessor = document_->model.accessors.emplace_back();
    accessor.bufferView = static_cast<int>(document_->views.size());
    accessor.count = count;
    accessor.type = rows == 1 ? TINYGLTF_TYPE_SCALAR : rows;
    accessor.componentType = component_type;
    accessor.normalized = is_normalized;
    document_->model.bufferViews.emplace_back();
    document_->views.emplace_back(document_->storage.emplace_back(std::move(bytes)));
    return static_cast<int>(document_->model.accessors.size()) - 1;
  }

  GltfDocument* document_;
  std::size_t total_bytes_ = 0;
};

}  // namespace

std::optional<Error> decompress_gltf_draco(GltfDocument& document) {
  if (declared_draco_bytes(document) > kMostDracoBytes) return too_much_draco();
  DracoUnpacker unpacker(document);
  for (std::size_t m = 0; m < document.model.meshes.size(); ++m) {
    for (tinygltf::Primitive& primitive : document.model.meshes[m].primitives) {
      const auto extension = primitive.extensions.find(kGltfPendingDraco);
      if (extension != primitive.extensions.end() &&
          !unpacker.unpack(extension->second, primitive)) {
        return gltf_damage("the Draco data of mesh {} cannot be decompressed", m);
      }
      if (unpacker.total_bytes() > kMostDracoBytes) return too_much_draco();
    }
  }
  return std::nullopt;
}

}  // namespace telemesh
