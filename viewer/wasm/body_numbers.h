#pragma once

#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// Visits the numbers that carry a body from the worker's module to the page's.
template <typename Body, typename Visit>
void for_each_body_number(Body& body, Visit visit) {
  for (auto& number : body.pose.position) visit(number);
  for (auto& rotation : body.pose.rotations) {
    for (auto& number : rotation.coeffs()) visit(number);
  }
  for (const auto measure : Physique::measures()) visit(body.physique.*measure);
}

}  // namespace telemesh
