#include "telemesh/studio/builtin_performer.h"

#include <algorithm>

#include "telemesh/studio/figure.h"
#include "telemesh/studio/figure_dance.h"
#include "telemesh/studio/figure_rig.h"

namespace telemesh {
namespace {

Character make_builtin_character() {
  Character character;
  character.mesh = sculpt_figure();
  character.skeleton = figure_skeleton();
  character.joint_from_mesh = bind_at_rest(character.skeleton);
  character.weights.resize(character.mesh.positions.size());
  std::ranges::transform(character.mesh.positions, character.weights.begin(), figure_weights);
  character.clips = {figure_dance()};
  return character;
}

}  // namespace

std::shared_ptr<const Character> builtin_character() {
  static const auto character = std::make_shared<const Character>(make_builtin_character());
  return character;
}

std::shared_ptr<const Performer> builtin_performer(const Eigen::Affine3f& world_from_performer) {
  const std::shared_ptr<const Character> character = builtin_character();
  return std::make_shared<SkinnedPerformer>(character, character->clips.front(),
                                            world_from_performer);
}

}  // namespace telemesh
