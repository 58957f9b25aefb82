#include "telemesh/playback/spectral_object.h"

#include "telemesh/codec/split_coding.h"

namespace telemesh {
namespace {

Eigen::Matrix3Xf triples_of(const std::vector<std::int32_t>& numbers, float step) {
  return step * Eigen::Map<const Eigen::Matrix3Xi>(numbers.data(), 3, std::ssize(numbers) / 3)
                    .cast<float>();
}

/// What one of them lacks counts as 0.
Eigen::Matrix3Xf triples_between(const Eigen::Matrix3Xf& a, const Eigen::Matrix3Xf& b,
                                 float share) {
  Eigen::Matrix3Xf mixed = Eigen::Matrix3Xf::Zero(3, std::max(a.cols(), b.cols()));
  mixed.leftCols(a.cols()) += (1 - share) * a;
  mixed.leftCols(b.cols()) += share * b;
  return mixed;
}

}  // namespace

SpectralPose pose_between(const SpectralPose& a, const SpectralPose& b, float share) {
  return {a.rotation.slerp(share, b.rotation).normalized(),
          a.translation + share * (b.translation - a.translation),
          triples_between(a.coefficients, b.coefficients, share),
          triples_between(a.corrections, b.corrections, share)};
}

Result<std::unique_ptr<SpectralObject>> SpectralObject::create(std::string_view head_bytes) {
  Result<SpectralHead> head = read_spectral_head(head_bytes);
  if (!head) return head.error();
  std::unique_ptr<SpectralObject> object(
      new SpectralObject(*std::move(head)));  // NOLINT(modernize-make-unique): private
  if (const Status status = object->add_level(object->head_.first_level); !status)
    return status.error();
  return object;
}

Status SpectralObject::add_level(std::string_view bytes) {
  return decode_splits(bytes, head_.vertices, head_.appearance.materials.size(), rest_);
}

Status SpectralObject::grow(AssetFinder find) {
  if (std::exchange(is_damaged_, true)) return {};
  for (; levels_ < head_.levels.size(); ++levels_) {
    const std::optional<std::string_view> level = find(head_.levels[levels_]);
    if (!level) break;
    if (Status status = add_level(*level); !status) return status;
  }
  const std::optional<std::string_view> coded = basis_ ? std::nullopt : find(head_.harmonics);
  if (coded && (node_count_of(*coded) <= rest_.size() || levels_ == head_.levels.size())) {
    const Result<NodeHarmonics> harmonics = decode_node_harmonics(*coded, rest_);
    if (!harmonics) return harmonics.error();
    basis_.emplace(rest_, *harmonics);
  }
  is_damaged_ = false;
  return {};
}

SpectralPose SpectralObject::pose_of(const SpectralFrame& frame) const {
  const Eigen::Vector<float, 7> placement =
      Eigen::Map<const Eigen::Vector<std::int32_t, 7>>(frame.placement.data()).cast<float>();
  SpectralPose pose{.translation = head_.translation_step() * placement.tail<3>(),
                    .coefficients = triples_of(frame.coefficients, head_.coefficient_step),
                    .corrections = triples_of(frame.corrections, head_.correction_step)};
  if (!placement.head<4>().isZero()) pose.rotation.coeffs() = placement.head<4>().normalized();
  return pose;
}

void SpectralObject::place(const SpectralPose& pose, std::span<Eigen::Vector3f> positions) {
  if (basis_) {
    basis_->shape(pose.coefficients, as_columns(positions));
  } else {
    std::ranges::copy(rest_.positions().first(positions.size()), positions.begin());
  }
  if (basis_ && pose.corrections.cols() >= std::ssize(positions)) {
    Eigen::Matrix3Xf sums = pose.corrections.leftCols(std::ssize(positions));
    for (Eigen::Index v = 0; v < sums.cols(); ++v) {
      for (const auto& support : rest_.supports(v))
        sums.col(v) += support.weight() * sums.col(support.vertex);
    }
    as_columns(positions) += sums;
  }
  const Eigen::Vector3f middle = head_.box.center();
  const Eigen::Matrix3f rotation = pose.rotation.toRotationMatrix();
  for (Eigen::Vector3f& position : positions) {
    position = rotation * (position - middle) + (middle + pose.translation);
    if (!std::isfinite(position.sum())) position = middle;
  }
}

Model SpectralObject::model_of(std::size_t count) const {
  Model model = rest_.model_of(count);
  model.materials = head_.appearance.materials;
  model.images = head_.appearance.images;
  if (model.materials.size() < 2) model.triangle_materials.clear();
  return model;
}

std::vector<Eigen::Vector3f> smooth_normals(std::span<const Eigen::Vector3f> positions,
                                            std::span<const Triangle> triangles) {
  Mesh mesh;
  mesh.positions.assign(positions.begin(), positions.end());
  mesh.triangles.assign(triangles.begin(), triangles.end());
  std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
  for (Eigen::Vector3f& normal : normals) {
    if (!(normal.squaredNorm() > 0.5F)) normal = Eigen::Vector3f::UnitY();
  }
  return normals;
}

}  // namespace telemesh
