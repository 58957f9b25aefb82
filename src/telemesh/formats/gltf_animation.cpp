#include "telemesh/formats/gltf_animation.h"

#include <map>

#include "telemesh/formats/gltf_accessor.h"

namespace telemesh {
namespace {

/// At share `t` of the way between two keys that are `span_s` apart.
template <typename Value>
Value on_spline(const Value& from, const Value& out_tangent, const Value& in_tangent,
                const Value& to, double span_s, double t) {
  const double s = 1 - t;
  return s * s * ((1 + 2 * t) * from + t * span_s * out_tangent) +
         t * t * ((1 + 2 * s) * to - s * span_s * in_tangent);
}

/// `values` has an incoming tangent, a value and an outgoing tangent for each time.
Keys<Eigen::Vector4d> keys_along_spline(const GltfValues& times, const Eigen::Matrix4Xd& values) {
  constexpr int kPieces = 8;
  Keys<Eigen::Vector4d> keys = {{times(0)}, {values.col(1)}};
  for (Eigen::Index k = 0; k + 1 < times.cols(); ++k) {
    const double span_s = times(k + 1) - times(k);
    for (int piece = 1; piece <= kPieces; ++piece) {
      const double t = static_cast<double>(piece) / kPieces;
      keys.times_s.push_back(times(k) + t * span_s);
      keys.values.push_back(on_spline<Eigen::Vector4d>(values.col(3 * k + 1), values.col(3 * k + 2),
                                                       values.col(3 * k + 3), values.col(3 * k + 4),
                                                       span_s, t));
    }
  }
  return keys;
}

/// Values of three components get a fourth that is zero.
Result<Keys<Eigen::Vector4d>> read_sampler(const GltfDocument& document,
                                           const tinygltf::AnimationSampler& sampler, int rows) {
  const Result<GltfValues> times = read_gltf_accessor(document, sampler.input, 1, 1);
  if (!times) return times.error();
  const Result<GltfValues> output = read_gltf_accessor(document, sampler.output, rows, rows);
  if (!output) return output.error();
  const bool is_spline = sampler.interpolation == "CUBICSPLINE";
  if (output->cols() != times->cols() * (is_spline ? 3 : 1)) {
    return gltf_damage("an animation has {} times for {} values", times->cols(), output->cols());
  }
  Eigen::Matrix4Xd values = Eigen::Matrix4Xd::Zero(4, output->cols());
  values.topRows(rows) = *output;
  if (is_spline) return keys_along_spline(*times, values);
  Keys<Eigen::Vector4d> keys;
  if (sampler.interpolation == "STEP") keys.interpolation = Interpolation::kStep;
  for (Eigen::Index k = 0; k < values.cols(); ++k) {
    keys.times_s.push_back((*times)(k));
    keys.values.emplace_back(values.col(k));
  }
  return keys;
}

void set_keys(const std::string& path, const Keys<Eigen::Vector4d>& keys, JointTrack& track) {
  if (path == "rotation") {
    track.rotation = {keys.times_s, {}, keys.interpolation};
    for (const Eigen::Vector4d& value : keys.values) {
      track.rotation.values.emplace_back(Eigen::Vector4f(value.normalized().cast<float>()));
    }
    return;
  }
  Keys<Eigen::Vector3f>& target = path == "scale" ? track.scale : track.translation;
  target = {keys.times_s, {}, keys.interpolation};
  for (const Eigen::Vector4d& value : keys.values) {
    target.values.emplace_back(value.head<3>().cast<float>());
  }
}

}  // namespace

Result<std::vector<Clip>> read_gltf_animations(const GltfDocument& document,
                                               const std::vector<std::size_t>& joint_of_node) {
  std::vector<Clip> clips;
  for (const tinygltf::Animation& animation : document.model.animations) {
    std::map<std::size_t, JointTrack> tracks;
    for (const tinygltf::AnimationChannel& channel : animation.channels) {
      const std::string& path = channel.target_path;
      if (path != "translation" && path != "rotation" && path != "scale") continue;
      const std::size_t* joint = gltf_item(joint_of_node, channel.target_node);
      const tinygltf::AnimationSampler* sampler = gltf_item(animation.samplers, channel.sampler);
      if (joint == nullptr || sampler == nullptr) {
        return gltf_damage("animation {} uses a node or sampler that does not exist", clips.size());
      }
      const auto keys = read_sampler(document, *sampler, path == "rotation" ? 4 : 3);
      if (!keys) return keys.error();
      tracks[*joint].joint = *joint;
      set_keys(path, *keys, tracks[*joint]);
    }
    Clip clip = {animation.name.empty() ? std::to_string(clips.size()) : animation.name, {}};
    for (auto& [joint, track] : tracks) clip.tracks.push_back(std::move(track));
    clips.push_back(std::move(clip));
  }
  return clips;
}

Result<double> gltf_animation_end_s(const GltfDocument& document,
                                    const tinygltf::Animation& animation) {
  double end_s = 0;
  for (const tinygltf::AnimationSampler& sampler : animation.samplers) {
    const Result<GltfValues> times = read_gltf_accessor(document, sampler.input, 1, 1);
    if (!times) return times.error();
    if (times->size() > 0) end_s = std::max(end_s, times->maxCoeff());
  }
  return end_s;
}

Result<GltfMorphWeights> gltf_morph_weights_at(const GltfDocument& document,
                                               const tinygltf::Animation& animation,
                                               double time_s) {
  GltfMorphWeights weights;
  for (const tinygltf::AnimationChannel& channel : animation.channels) {
    const tinygltf::AnimationSampler* sampler = gltf_item(animation.samplers, channel.sampler);
    if (channel.target_path != "weights" || sampler == nullptr) continue;
    const Result<GltfValues> times = read_gltf_accessor(document, sampler->input, 1, 1);
    if (!times) return times.error();
    const Result<GltfValues> values = read_gltf_accessor(document, sampler->output, 1, 1);
    if (!values) return values.error();
    const Eigen::Index each = sampler->interpolation == "CUBICSPLINE" ? 3 : 1;
    if (times->size() == 0 || values->size() % (each * times->size()) != 0)
      return gltf_damage("an animation has {} times for {} values", times->size(), values->size());
    const Eigen::Index targets = values->size() / (each * times->size());
    Eigen::Index key = 0;
    while (key + 1 < times->size() && (*times)(key + 1) <= time_s) ++key;
    const Eigen::Index next = std::min(key + 1, times->size() - 1);
    const bool holds = next == key || time_s <= (*times)(key) || sampler->interpolation == "STEP";
    const double span_s = (*times)(next) - (*times)(key);
    const double share = holds ? 0 : (time_s - (*times)(key)) / span_s;
    std::vector<double>& mixed = weights[channel.target_node] = {};
    for (Eigen::Index target = 0; target < targets; ++target) {
      const auto value = [&](Eigen::Index row) -> double {
        return (*values)(row * targets + target);
      };
      mixed.push_back(each == 1 ? std::lerp(value(key), value(next), share)
                                : on_spline(value(3 * key + 1), value(3 * key + 2), value(3 * next),
                                            value(3 * next + 1), span_s, share));
    }
  }
  return weights;
}

}  // namespace telemesh
