#include "telemesh/animation/model_colors.h"
#include "telemesh/io/gltf_compression.h"
#include "telemesh/io/model_parts.h"

namespace telemesh {

namespace {

template <typename Value>
Eigen::MatrixXf columns_of(const std::vector<Value>& values) {
  return Eigen::Map<const Eigen::MatrixXf>(values[0].data(), values[0].size(), std::ssize(values));
}

/// glTF wants weights that sum to 1, each joint once, and joint 0 where there is no weight.
SkinWeights tidy_weights(SkinWeights skin) {
  auto& [joints, weights] = skin;
  for (std::size_t slot = 0; slot < joints.size(); ++slot) {
    for (std::size_t earlier = 0; earlier < slot; ++earlier) {
      if (joints[earlier] == joints[slot] && weights[earlier] > 0)
        weights[earlier] += std::exchange(weights[slot], 0);
    }
  }
  Eigen::Map<Eigen::Vector4f> shares(weights.data());
  if (shares.sum() == 0) shares[0] = 1;
  shares /= shares.sum();
  for (std::size_t slot = 0; slot < joints.size(); ++slot) {
    if (weights[slot] == 0) joints[slot] = 0;
  }
  return skin;
}

}  // namespace

std::vector<VertexStream> vertex_streams(const Model& shape, const AttributeBits& bits) {
  std::vector<VertexStream> streams = {
      {VertexStream::kPosition, columns_of(shape.positions), bits.position}};
  if (!shape.normals.empty()) {
    std::vector<Eigen::Vector3f> normals = shape.normals.values;
    for (Eigen::Vector3f& normal : normals) {
      if (normal.isZero(1e-6F)) normal = Eigen::Vector3f::UnitY();
      if (std::abs(normal.squaredNorm() - 1) > 1e-5F) normal.normalize();
    }
    streams.push_back({VertexStream::kNormal, columns_of(normals), bits.normal});
  }
  if (!shape.uvs.empty())
    streams.push_back({VertexStream::kUv, columns_of(shape.uvs.values), bits.uv});
  if (!shape.colors.empty()) {
    // Near black, a step of linear light is 13 steps of sRGB.
    constexpr int kBitsForLinearLight = 4;
    std::vector<Eigen::Vector4f> colors = shape.colors.values;
    for (Eigen::Vector4f& color : colors) {
      color.head<3>() = linear_of(color.head<3>());
      color = color.cwiseMax(0).cwiseMin(1);
    }
    streams.push_back({VertexStream::kColor,
                       columns_of(colors).topRows(has_vertex_opacity(shape) ? 4 : 3),
                       std::min(bits.color + kBitsForLinearLight, AttributeBits::kMost)});
  }
  if (shape.weights.empty()) return streams;
  std::vector<Eigen::Vector4f> joints;
  std::vector<Eigen::Vector4f> weights;
  for (const SkinWeights& given : shape.weights) {
    const SkinWeights skin = tidy_weights(given);
    joints.emplace_back(skin.joints[0], skin.joints[1], skin.joints[2], skin.joints[3]);
    weights.emplace_back(skin.weights.data());
  }
  streams.push_back({VertexStream::kJoints, columns_of(joints)});
  streams.push_back({VertexStream::kWeights, columns_of(weights), bits.weight});
  return streams;
}

}  // namespace telemesh
