// What a viewer of a room decides about its link, for the worker. README.md describes the
// interface.

#include "answers.h"
#include "telemesh/playback/reception.h"

namespace telemesh {

namespace {

Reception& reception() {
  static Reception instance;
  return instance;
}

std::int64_t whole_us(double time_ms) { return static_cast<std::int64_t>(1000 * time_ms); }

Line line_numbered(int line) { return line == 0 ? Line::kMain : Line::kPoses; }

}  // namespace

extern "C" {

const char* TELEMESH_EXPORT(start_reception)() {
  ReceptionOptions options;
  options.tracks.add({Track::kNamedAsset, Track::kCage});
  reception() = Reception(options);
  return answer("");
}

const char* TELEMESH_EXPORT(set_line)(int line, bool is_open, double now_ms) {
  if (is_open) {
    reception().on_welcome(line_numbered(line), whole_us(now_ms));
  } else {
    reception().on_lost(line_numbered(line));
  }
  return answer("");
}

const char* TELEMESH_EXPORT(receive)(int line, double now_ms, const char* bytes, std::size_t size) {
  static NamedAssetCollector::News news;
  const Result<MessageHeader> header = read_message_header({bytes, size});
  if (!header) return refuse(header.error());
  const Message message{*header, std::string_view(bytes, size).substr(MessageHeader::kSize)};
  news = reception().add(line_numbered(line), message, whole_us(now_ms));
  std::string members = R"("problem":)" + json_text(news.problem);
  if (const std::optional<Asset>& asset = news.arrived) {
    members += fmt::format(R"(,"arrived":{{"name":{},"bytes":{},"wasWanted":{}}})",
                           json_asset_name(asset->name), json_span(asset->bytes), news.was_wanted);
  }
  return answer(members);
}

const char* TELEMESH_EXPORT(take_orders)(double now_ms) {
  const Reception::Orders orders = reception().take_orders(whole_us(now_ms));
  return answer(fmt::format(R"("texts":[{},{}],"reopensMain":{})", json_list(orders.texts[0]),
                            json_list(orders.texts[1]), orders.reopens_main));
}

const char* TELEMESH_EXPORT(pin_level)(int level) {
  reception().pin(level < 0 ? std::nullopt : std::optional(static_cast<StreamLevel>(level)));
  return answer("");
}

const char* TELEMESH_EXPORT(take_jpeg)() {
  reception().take_jpeg();
  return answer("");
}

const char* TELEMESH_EXPORT(shows_poses)(std::uint32_t sender) {
  return answer(fmt::format(R"("showsPoses":{})", reception().shows_poses(sender)));
}

const char* TELEMESH_EXPORT(want_asset)(std::uint32_t sender, const char* name, std::size_t size) {
  reception().assets().want(sender, {name, size});
  return answer("");
}

const char* TELEMESH_EXPORT(forget_asset)(std::uint32_t sender, const char* name,
                                          std::size_t size) {
  reception().assets().forget(sender, {name, size});
  return answer("");
}

const char* TELEMESH_EXPORT(prune_asset)(std::uint32_t sender, const char* name, std::size_t size) {
  reception().assets().prune(sender, {name, size});
  return answer("");
}

const char* TELEMESH_EXPORT(forget_sender)(std::uint32_t sender) {
  reception().assets().forget_sender(sender);
  return answer("");
}

}  // extern "C"

}  // namespace telemesh
