#include "telemesh/broadcast/avatar_sender.h"

#include <algorithm>
#include <utility>

namespace telemesh {

void AvatarSender::name_in(PerformerCard& card) const {
  if (!outfit_) return;
  card.avatar = (outfit_.glb ? outfit_.glb : outfit_.model)->name;
  card.avatar_model = outfit_.model ? outfit_.model->name : "";
}

std::vector<std::string> AvatarSender::encode(std::uint32_t sender, const TrackSet& demand,
                                              std::int64_t timestamp_us) {
  std::vector<std::string> messages;
  const bool is_model_wanted = !outfit_.glb || demand.has(Track::kNamedAsset);
  if (outfit_.model && is_model_wanted && !std::exchange(is_model_sent_, true))
    messages = write_asset_messages(sender, *outfit_.model, timestamp_us, Track::kNamedAsset);
  const bool is_glb_wanted = !outfit_.model || demand.has(Track::kAsset);
  if (outfit_.glb && is_glb_wanted && !std::exchange(is_glb_sent_, true)) {
    std::ranges::move(write_asset_messages(sender, *outfit_.glb, timestamp_us),
                      std::back_inserter(messages));
  }
  return messages;
}

}  // namespace telemesh
