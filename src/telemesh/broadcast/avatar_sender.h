#pragma once

#include <memory>
#include <string>
#include <vector>

#include "telemesh/codec/asset.h"
#include "telemesh/codec/performer_card.h"

namespace telemesh {

/// A character in the two forms in which it travels. Either may be null.
struct Outfit {
  /// For the clients of before models.
  std::shared_ptr<const Asset> glb = {};
  /// A coded model with a rig.
  std::shared_ptr<const Asset> model = {};

  explicit operator bool() const { return glb || model; }
};

/// Sends a character once in each form whose track is in demand, or in the only one that it has.
class AvatarSender {
 public:
  explicit AvatarSender(Outfit outfit = {}) : outfit_(std::move(outfit)) {}

  [[nodiscard]] const Outfit& outfit() const { return outfit_; }

  void name_in(PerformerCard& card) const;

  /// What has not gone yet. The card must have.
  std::vector<std::string> encode(std::uint32_t sender, const TrackSet& demand,
                                  std::int64_t timestamp_us);

  void restart() { is_model_sent_ = is_glb_sent_ = false; }

 private:
  Outfit outfit_;
  bool is_model_sent_ = false;
  bool is_glb_sent_ = false;
};

}  // namespace telemesh
