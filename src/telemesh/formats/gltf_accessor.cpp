#include "telemesh/formats/gltf_accessor.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

namespace telemesh {
namespace {

/// An accessor without a view is all zeros, so no bytes limit its count.
constexpr std::size_t kMostZeroElements = std::size_t{1} << 22;

/// Where an array of elements lies.
struct GltfArray {
  int view = -1;
  std::size_t offset = 0;
  std::size_t count = 0;
  int rows = 1;
  int component_type = 0;
  bool is_normalized = false;
};

template <typename Component>
std::optional<GltfValues> read_components(const GltfDocument& document, const GltfArray& array) {
  const std::string_view* bytes = gltf_item(document.views, array.view);
  const tinygltf::BufferView* view = gltf_item(document.model.bufferViews, array.view);
  if (bytes == nullptr || view == nullptr) return std::nullopt;
  const std::size_t size = sizeof(Component) * static_cast<std::size_t>(array.rows);
  const std::size_t stride = std::max(view->byteStride, size);
  if (array.count == 0 || array.offset > bytes->size() || size > bytes->size() - array.offset ||
      array.count - 1 > (bytes->size() - array.offset - size) / stride) {
    return std::nullopt;
  }
  GltfValues values(array.rows, static_cast<Eigen::Index>(array.count));
  for (std::size_t i = 0; i < array.count; ++i) {
    std::array<Component, 16> element{};
    std::memcpy(element.data(), &(*bytes)[array.offset + i * stride], size);
    std::copy_n(element.begin(), array.rows, &values(0, static_cast<Eigen::Index>(i)));
  }
  if (array.is_normalized && std::is_integral_v<Component>) {
    values = (values / std::numeric_limits<Component>::max()).cwiseMax(-1);
  }
  return values;
}

std::optional<GltfValues> read_array(const GltfDocument& document, const GltfArray& array) {
  switch (array.component_type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE:
      return read_components<std::int8_t>(document, array);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
      return read_components<std::uint8_t>(document, array);
    case TINYGLTF_COMPONENT_TYPE_SHORT:
      return read_components<std::int16_t>(document, array);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
      return read_components<std::uint16_t>(document, array);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
      return read_components<std::uint32_t>(document, array);
    case TINYGLTF_COMPONENT_TYPE_FLOAT:
      return read_components<float>(document, array);
    default:
      return std::nullopt;
  }
}

bool apply_sparse(const GltfDocument& document, const tinygltf::Accessor& accessor,
                  GltfValues& values) {
  const auto& sparse = accessor.sparse;
  const auto count = static_cast<std::size_t>(sparse.count);
  const auto indices = read_array(
      document, {sparse.indices.bufferView, static_cast<std::size_t>(sparse.indices.byteOffset),
                 count, 1, sparse.indices.componentType});
  const auto changes = read_array(
      document,
      {sparse.values.bufferView, static_cast<std::size_t>(sparse.values.byteOffset), count,
       static_cast<int>(values.rows()), accessor.componentType, accessor.normalized});
  if (!indices || !changes) return false;
  for (Eigen::Index i = 0; i < indices->cols(); ++i) {
    const double index = (*indices)(i);
    const bool is_inside = index >= 0 && index < static_cast<double>(values.cols());
    if (!is_inside) return false;
    values.col(static_cast<Eigen::Index>(index)) = changes->col(i);
  }
  return true;
}

}  // namespace

Result<GltfValues> read_gltf_accessor(const GltfDocument& document, int index, int least_rows,
                                      int most_rows) {
  const tinygltf::Accessor* accessor = gltf_item(document.model.accessors, index);
  if (accessor == nullptr) return gltf_damage("accessor {} does not exist", index);
  const int rows = tinygltf::GetNumComponentsInType(static_cast<std::uint32_t>(accessor->type));
  if (rows < least_rows || rows > most_rows) {
    return gltf_damage("accessor {} has {} components where {} are needed", index, rows,
                       least_rows);
  }
  std::optional<GltfValues> values;
  if (accessor->bufferView >= 0) {
    values = read_array(document, {accessor->bufferView, accessor->byteOffset, accessor->count,
                                   rows, accessor->componentType, accessor->normalized});
  } else if (accessor->count > 0 && accessor->count <= kMostZeroElements) {
    values = GltfValues::Zero(rows, static_cast<Eigen::Index>(accessor->count));
  }
  if (!values || (accessor->sparse.isSparse && !apply_sparse(document, *accessor, *values))) {
    return gltf_damage("accessor {} is empty or does not fit in its buffer view: its count is {}",
                       index, accessor->count);
  }
  if (!values->allFinite())
    return gltf_damage("accessor {} holds what is not a number, or not finite", index);
  return *std::move(values);
}

}  // namespace telemesh
