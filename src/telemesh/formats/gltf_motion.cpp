#include "telemesh/formats/gltf_motion.h"

#include <algorithm>
#include <cmath>

#include "telemesh/core/statistics.h"
#include "telemesh/formats/gltf_animation.h"
#include "telemesh/formats/gltf_nodes.h"

namespace telemesh {
namespace {

constexpr double kLongestGltfMotionS = 4 * 3600;

/// Of the property with the most keys. Keys that are far apart are not frames.
double key_spacing_s(const Clip& clip) {
  const std::vector<double>* densest = nullptr;
  for (const JointTrack& track : clip.tracks) {
    for (const auto* times_s : {&track.translation.times_s, &track.rotation.times_s}) {
      if (densest == nullptr || times_s->size() > densest->size()) densest = times_s;
    }
  }
  if (densest == nullptr || densest->size() < 2) return 1.0 / 30;
  std::vector<double> steps_s;
  for (std::size_t k = 1; k < densest->size(); ++k)
    steps_s.push_back((*densest)[k] - (*densest)[k - 1]);
  const double mean_s = (densest->back() - densest->front()) / static_cast<double>(steps_s.size());
  const double usual_s = median(std::move(steps_s));
  if (usual_s > 0.11) return 1.0 / 30;
  // Times are floats, so the mean of even steps is the more exact.
  return std::max(std::abs(mean_s - usual_s) < 0.02 * usual_s ? mean_s : usual_s, 1e-3);
}

}  // namespace

Result<std::vector<Motion>> decode_gltf_motions(std::string_view bytes, GltfFileLoader load) {
  GltfDocument document;
  if (auto error = parse_gltf(bytes, load, document)) return *error;
  const Result<GltfNodes> nodes = read_gltf_nodes(document.model);
  if (!nodes) return nodes.error();
  const Result<Skeleton> skeleton = Skeleton::create(nodes->joints);
  if (!skeleton) return gltf_damage("{}", skeleton.error().message);
  Result<std::vector<Clip>> clips = read_gltf_animations(document, nodes->joint_of_node);
  if (!clips) return clips.error();
  std::vector<Motion> motions;
  for (Clip& clip : *clips) {
    if (const auto fault = find_fault(clip, *skeleton)) return gltf_damage("{}", fault->message);
    const double duration_s = clip.duration_s();
    if (duration_s > kLongestGltfMotionS) {
      return Error{fmt::format(
          "the animation {} lasts {:.0f} seconds, more than four hours. Check that its times are "
          "in seconds, or export a part.",
          clip.name, duration_s)};
    }
    for (JointTrack& track : clip.tracks) {
      if (std::ranges::count(track.scale.values, Eigen::Vector3f::Zero()) > 0) track.scale = {};
    }
    const double frame_time_s = key_spacing_s(clip);
    motions.push_back({*skeleton, std::move(clip),
                       1 + static_cast<std::size_t>(std::lround(duration_s / frame_time_s)),
                       frame_time_s});
  }
  return motions;
}

}  // namespace telemesh
