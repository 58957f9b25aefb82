#pragma once

#include <span>

#include "telemesh/tracking/body_fit.h"
#include "telemesh/tracking/detection.h"

// What a fit cannot do by small steps: it tries whole limbs and whole bodies anew.

namespace telemesh {

/// Puts each of `limbs` in turn where, of all its postures on a coarse lattice, it best covers the
/// points that the rest of the body leaves. One that is about there already stays. Returns whether
/// any moved.
bool search_limbs(const BodyCloud& cloud, const DepthEvidence& evidence,
                  std::span<const BodyPart> limbs, BodyModel& body);

/// Fits a body of which only the trunk is roughly in place, or with `has_limbs` all of it. See
/// FitOptions for `memory`.
void settle_body(const BodyCloud& cloud, const DepthEvidence& evidence, const BuildMemory* memory,
                 bool has_limbs, BodyFitter& fitter, BodyModel& body);

/// The same trunk, facing the other way.
BodyModel turned_about(BodyModel body);

/// The error by which whole bodies are compared. Where the cameras all stand on one side, it
/// favours a body that faces them, since little else tells front from back.
float rivalry_error(const FitScore& score, const BodyModel& body, const DepthEvidence& evidence);

/// Whether the points narrow from the body's shoulders to its head. Pills can be packed into a
/// pillar or a box, but neither does that.
bool has_head_and_shoulders(const BodyCloud& cloud, const BodyModel& body);

/// The body that best explains a cloud of one person, from the detectors' guesses and from trunks
/// stood into it at several heights and headings. It may explain it badly.
BodyModel find_body(const BodyCloud& cloud, const DepthEvidence& evidence,
                    std::span<const Detection> detections, BodyFitter& fitter);

}  // namespace telemesh
