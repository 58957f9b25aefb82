#pragma once

#include "telemesh/tracking/body_search.h"

namespace telemesh {

/// One person, from frame to frame.
class BodyFollower {
 public:
  /// `body` is what find_body() made of their first frame.
  BodyFollower(int person, const BodyModel& body, std::int64_t time_us);

  [[nodiscard]] int person() const { return person_; }
  [[nodiscard]] const BodyModel& body() const { return body_; }
  /// When they were last followed.
  [[nodiscard]] std::int64_t seen_us() const { return seen_us_; }

  /// Where their motion so far leads.
  [[nodiscard]] BodyModel expected_at(std::int64_t time_us) const;

  /// Ends the measuring, unless it has hardly begun.
  void hold_build();

  /// Goes on from a posture that was found anew.
  void resume(const Posture& posture, std::int64_t time_us);

  /// Fits the body to this person's points, and rescues limbs that have gone astray. Nothing, and
  /// no change, if it no longer fits.
  std::optional<TrackedBody> follow(const BodyCloud& cloud, const DepthEvidence& evidence,
                                    std::int64_t time_us, BodyFitter& fitter);

 private:
  /// Null once the build holds.
  [[nodiscard]] const BuildMemory* changeable_build() const;
  struct Fitted {
    BodyModel body;
    FitScore score;
  };

  void rescue_limbs(const BodyCloud& cloud, const DepthEvidence& evidence, BodyFitter& fitter,
                    Fitted& best) const;
  void try_other_way_round(const BodyCloud& cloud, const DepthEvidence& evidence,
                           BodyFitter& fitter, Fitted& best) const;

  /// A profile shows too little for a start to be trusted, so while the build is measured, someone
  /// who does not face the cameras is looked for anew.
  void try_fresh_start(const BodyCloud& cloud, const DepthEvidence& evidence, BodyFitter& fitter,
                       Fitted& best);

  int person_;
  BodyModel body_;
  std::int64_t seen_us_;
  Posture earlier_;
  std::int64_t earlier_us_;
  BuildMemory memory_;
  bool is_measured_ = false;
  /// Since they were last found.
  int frames_ = 0;
};

/// Whether a fit is good enough to call what it fits a person.
bool is_convincing(const FitScore& score, const DepthEvidence& evidence);

}  // namespace telemesh
