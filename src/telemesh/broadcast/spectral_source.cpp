#include "telemesh/broadcast/spectral_source.h"

#include <map>

#include "telemesh/codec/split_coding.h"
#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// The head's, which takes about 2 kB.
constexpr std::size_t kFirstLevelVertices = 256;
constexpr std::size_t kLargestLevel = 500'000;

std::vector<std::uint32_t> places_in_source(std::span<const std::uint32_t> sources) {
  std::vector<std::uint32_t> sorted(sources.begin(), sources.end());
  std::ranges::sort(sorted);
  std::vector<std::uint32_t> places;
  places.reserve(sources.size());
  for (const std::uint32_t source : sources)
    places.push_back(
        static_cast<std::uint32_t>(std::ranges::lower_bound(sorted, source) - sorted.begin()));
  return places;
}

/// What floats may lose on the way, on this machine or another.
double rounding_of(const Eigen::AlignedBox3f& box) {
  return 4e-6 * box.diagonal().norm() +
         5e-7 * box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).norm();
}

}  // namespace

SpectralSource::SpectralSource(SpectralRest& rest, const SpectralOptions& options)
    : where_(rest.where()), max_error_(options.max_error) {
  const int count = rest.harmonics_for(options);
  rest.solve(count);
  const Progression& progression = rest.progression();
  const std::span<const VertexSplit> splits = progression.splits;
  std::map<std::string, std::string> parts;
  const auto add_part = [&](std::string bytes) {
    Asset asset = value_or_throw(make_asset(std::move(bytes)), where_);
    parts[asset.name] = std::move(asset.bytes);
    return asset.name;
  };

  SpectralHead head;
  head.layout = progression.layout;
  head.has_normals = !rest.model().normals.empty() && !head.layout.is_cloud;
  head.vertices = static_cast<std::uint32_t>(splits.size());
  head.box = bounding_box(rest.in_own_order(rest.model().positions));
  head.coefficient_step = static_cast<float>(
      std::min(options.step * head.box.diagonal().norm(), max_error_.value_or(1e30) / 8));
  if (max_error_ && *max_error_ < 4 * rounding_of(head.box))
    throw InputError("{}: --max-error must be at least {:.2g} for a model of its size and place.",
                     where_, 4.2 * rounding_of(head.box));
  // Rounding each coordinate to this moves a vertex by at most 0.74 of the bound.
  if (max_error_) head.correction_step = static_cast<float>(0.85 * *max_error_);

  ProgressiveModel model(head.layout);
  head.first_level =
      encode_splits(splits.first(std::min(kFirstLevelVertices, splits.size())), model);
  const auto nodes = static_cast<std::size_t>(node_count_for(options.form, count, splits.size()));
  while (model.size() < splits.size()) {
    const std::size_t more =
        model.size() < nodes ? nodes - model.size() : std::min(2 * model.size(), kLargestLevel);
    head.levels.push_back(add_part(encode_splits(
        splits.subspan(model.size(), std::min(more, splits.size() - model.size())), model)));
  }
  head.harmonics = add_part(encode_node_harmonics(
      harmonics_at_nodes(model, rest.harmonics(), options.form, count), model));
  head.order = add_part(encode_vertex_order(places_in_source(progression.sources)));
  head.appearance.materials = rest.model().materials;
  for (const ModelImage& image : rest.model().images) {
    head.appearance.images.push_back({image.name, ""});
    head.images.push_back(image.bytes.empty() ? "" : add_part(image.bytes));
  }

  assets_.push_back(
      value_or_throw(make_asset(value_or_throw(write_spectral_head(head), where_)), where_));
  object_ = value_or_throw(SpectralObject::create(assets_[0].bytes), where_);
  ok_or_throw(
      object_->grow([&](const std::string& name) { return std::string_view(parts.at(name)); }),
      where_);
  for (const std::string& name : head.assets()) {
    if (auto part = parts.extract(name)) assets_.push_back({name, std::move(part.mapped())});
  }
  fit_.emplace(*object_->basis(), rest.executor());
}

SpectralFrame SpectralSource::quantized(const SpectralPose& pose) const {
  const SpectralHead& head = object_->head();
  const auto whole = [&](float value) {
    if (!(std::abs(value) < static_cast<float>(ScaledNumbers::kLargest) / 4))
      throw InputError("{}: a frame is too far from the rest shape.\nAre they of one unit?",
                       where_);
    return static_cast<std::int32_t>(std::lround(value));
  };
  SpectralFrame frame{.object = assets_[0].name};
  for (int i = 0; i < 4; ++i)
    frame.placement[i] = whole(SpectralFrame::kRotationSteps * pose.rotation.coeffs()[i]);
  for (int i = 0; i < 3; ++i)
    frame.placement[4 + i] = whole(pose.translation[i] / head.translation_step());
  for (const float value : pose.coefficients.reshaped())
    frame.coefficients.push_back(whole(value / head.coefficient_step));
  for (const float value : pose.corrections.reshaped())
    frame.corrections.push_back(whole(value / head.correction_step));
  const SpectralBasis& basis = *object_->basis();
  frame.light_triples =
      std::min(pose.coefficients.cols(),
               triples_for_each_harmonic(basis.form()) * ((basis.harmonics().rows() + 3) / 4));
  return frame;
}

SpectralPose SpectralSource::placement_of(std::span<const Eigen::Vector3f> positions) {
  const Eigen::Vector3d middle = object_->head().box.center().cast<double>();
  const std::span<const Eigen::Vector3f> rest = object_->rest().positions();
  const auto count = static_cast<double>(rest.size());
  Eigen::Vector3d from = Eigen::Vector3d::Zero();
  Eigen::Vector3d to = Eigen::Vector3d::Zero();
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (std::size_t v = 0; v < rest.size(); ++v) {
    const Eigen::Vector3d a = rest[v].cast<double>() - middle;
    const Eigen::Vector3d b = positions[v].cast<double>() - middle;
    from += a;
    to += b;
    spread.noalias() += b * a.transpose();
  }
  Eigen::Quaternionf rotation(
      Eigen::Affine3d(Eigen::Matrix3d(spread - to * from.transpose() / count))
          .rotation()
          .cast<float>());
  if (rotation.dot(last_rotation_) < 0) rotation.coeffs() *= -1;
  last_rotation_ = rotation;
  return {rotation, ((to - rotation.cast<double>() * from) / count).cast<float>()};
}

void SpectralSource::correct(const Eigen::Matrix3Xf& unplaced, SpectralFrame& frame) {
  const SpectralHead& head = object_->head();
  SpectralPose pose = object_->pose_of(frame);
  std::vector<Eigen::Vector3f> shape(unplaced.cols());
  object_->place({.coefficients = pose.coefficients}, shape);
  const auto bound =
      static_cast<float>(*max_error_ - rounding_of(head.box) - 5e-7 * pose.translation.norm());
  Eigen::Matrix3Xf sums = pose.corrections = Eigen::Matrix3Xf::Zero(3, unplaced.cols());
  for (Eigen::Index v = 0; v < sums.cols(); ++v) {
    for (const auto& support : object_->rest().supports(v))
      sums.col(v) += support.weight() * sums.col(support.vertex);
    const Eigen::Vector3f miss = unplaced.col(v) - shape[v] - sums.col(v);
    if (miss.norm() <= bound) continue;
    pose.corrections.col(v) = head.correction_step * (miss / head.correction_step).array().round();
    sums.col(v) += pose.corrections.col(v);
  }
  frame.corrections = quantized(pose).corrections;
}

SpectralFrame SpectralSource::frame_of(std::span<const Eigen::Vector3f> positions) {
  // The coefficients make up for what rounding does to the placement.
  const SpectralFrame placed = quantized(placement_of(positions));
  SpectralPose pose = object_->pose_of(placed);
  const Eigen::Vector3f middle = object_->head().box.center();
  const Eigen::Matrix3f unturn = pose.rotation.toRotationMatrix().transpose();
  Eigen::Matrix3Xf unplaced(3, positions.size());
  for (Eigen::Index v = 0; v < unplaced.cols(); ++v)
    unplaced.col(v) = unturn * (positions[v] - (middle + pose.translation)) + middle;
  pose.coefficients = fit_->coefficients_of(unplaced);
  SpectralFrame frame = quantized(pose);
  frame.placement = placed.placement;
  if (max_error_) correct(unplaced, frame);
  return frame;
}

SpectralFrame SpectralSource::frame_between(const SpectralFrame& a, const SpectralFrame& b,
                                            float share) const {
  return quantized(pose_between(object_->pose_of(a), object_->pose_of(b), share));
}

}  // namespace telemesh
