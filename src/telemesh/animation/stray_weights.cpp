#include "telemesh/animation/stray_weights.h"

namespace telemesh {

void drop_stray_weights(const Humanoid& body, Character& character) {
  const std::size_t carrier = carrying_joint(character.skeleton, body);
  for (auto& [joints, weights] : character.weights) {
    std::array<float, 4> kept = weights;
    for (std::size_t slot = 0; slot < joints.size(); ++slot) {
      if (!character.skeleton.is_under(joints[slot], carrier)) kept[slot] = 0;
    }
    const float sum = kept[0] + kept[1] + kept[2] + kept[3];
    if (kept == weights || sum == 0) continue;
    for (std::size_t slot = 0; slot < joints.size(); ++slot) weights[slot] = kept[slot] / sum;
  }
}

}  // namespace telemesh
