#include "telemesh/broadcast/model_forwarder.h"

#include <algorithm>

namespace telemesh {

void ModelForwarder::send(const Asset& asset, const MessageHeader& header,
                          std::vector<std::string>& messages) {
  std::ranges::move(
      write_asset_messages(header.sender, asset, header.timestamp_us, Track::kNamedAsset),
      std::back_inserter(messages));
  sent_.insert(asset.name);
  sent_bytes_ += asset.bytes.size();
}

std::vector<std::string> ModelForwarder::with_assets(const ModelFrame& frame,
                                                     const MessageHeader& header,
                                                     std::vector<std::string> messages) {
  std::vector<Asset> unsent;
  for (const std::string& name : frame.assets()) {
    if (!sent_.contains(name)) unsent.push_back(recording_->read_named_asset(name));
  }
  for (const Asset& asset : unsent) send(asset, header, messages);
  std::ranges::move(write_model_messages(frame, header), std::back_inserter(messages));
  return messages;
}

std::vector<std::string> ModelForwarder::forward_spectral(std::size_t index,
                                                          const MessageHeader& header) {
  const SpectralFrame frame = spectra_->read(index);
  std::vector<std::string> messages;
  if (!sent_.contains(frame.object)) {
    const std::vector<Asset> assets = spectra_->assets_of(frame);
    for (const Asset& asset : assets) send(asset, header, messages);
  }
  // It is coded again, so that a cut begins with a key. That loses nothing.
  messages.push_back(spectral_encoder_.encode(frame, header));
  if (header.arrival_us != 0)
    messages.push_back(light_spectral_message(*read_message(messages.back())));
  return messages;
}

std::vector<std::string> ModelForwarder::forward(std::size_t index, const MessageHeader& header) {
  if (spectra_) return forward_spectral(index, header);
  // A server's cache is bounded, so what went long ago goes again.
  constexpr std::size_t kRememberedBytes = std::size_t{128} << 20;
  const ModelFrame frame = models_.read(index);
  const bool is_live = header.arrival_us != 0;
  if (is_live && sent_bytes_ > kRememberedBytes) {
    const std::vector<std::string> needed = frame.assets();
    std::erase_if(sent_, [&](const auto& name) { return std::ranges::count(needed, name) == 0; });
    sent_bytes_ = 0;
  }
  return with_assets(frame, header, {});
}

std::vector<std::string> ModelForwarder::forward_still(const MessageHeader& header) {
  if (spectra_) return forward_spectral(0, header);
  std::vector<std::string> messages;
  if (!still_) {
    still_ = models_.read(0);
    for (const Asset& asset : move_body_to_assets(*still_)) send(asset, header, messages);
  }
  return with_assets(*still_, header, std::move(messages));
}

}  // namespace telemesh
