#include "telemesh/network/control.h"

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "telemesh/codec/performer_card.h"
#include "telemesh/core/printable.h"

namespace telemesh {
namespace {

using nlohmann::json;

/// In the order of RoomRole.
constexpr std::array<std::string_view, 4> kRoleNames = {"view", "send", "node", "operator"};

json names_of(const TrackSet& tracks) {
  json names = json::array();
  for (int value = 0; value < 256; ++value) {
    const auto track = static_cast<Track>(value);
    if (tracks.has(track) && !name_of(track).empty()) names.push_back(name_of(track));
  }
  return names;
}

json fields_of(std::monostate /*nothing*/) { return json::object(); }

json fields_of(const Subscription& subscription) {
  json ladder = json::array();
  for (const Track track : subscription.ladder) ladder.push_back(name_of(track));
  return {{"type", "subscribe"}, {"ladder", ladder}, {"tracks", names_of(subscription.tracks)}};
}

json fields_of(const Hello& hello) {
  json fields = hello.role == RoomRole::kView ? fields_of(hello.subscription)
                                              : json{{"sender", hello.sender}};
  fields.update({{"type", "hello"},
                 {"version", kProtocolVersion},
                 {"role", kRoleNames[static_cast<std::size_t>(hello.role)]},
                 {"token", hello.token},
                 {"name", hello.name}});
  return fields;
}

json fields_of(const Welcome& welcome) {
  return {{"type", "welcome"},
          {"version", kProtocolVersion},
          {"may_send", welcome.may_send},
          {"has_recording", welcome.has_recording}};
}

json fields_of(const Dismissal& dismissal) {
  return {{"type", "error"}, {"code", dismissal.code}, {"message", dismissal.message}};
}

json fields_of(const Roster& roster) {
  return {{"type", "roster"}, {"viewers", roster.viewers}, {"names", roster.names}};
}

json fields_of(const Demand& demand) {
  return {{"type", "demand"}, {"tracks", names_of(demand.tracks)}};
}

json fields_of(const AssetRequest& request) {
  return {{"type", "asset"}, {"sender", request.sender}};
}

json fields_of(const Ping& ping) { return {{"type", "ping"}, {"time", ping.time}}; }

json fields_of(const Pong& pong) {
  return {{"type", "pong"}, {"time", pong.time}, {"server_us", pong.server_us}};
}

json fields_of(const Presence& presence) {
  json fields = fields_of(presence.roster);
  fields.update({{"type", "presence"},
                 {"edge", presence.edge},
                 {"tracks", names_of(presence.demand)},
                 {"senders", presence.senders},
                 {"lacks", presence.lacks},
                 {"sequence", presence.sequence},
                 {"assets", presence.assets}});
  return fields;
}

/// Without the unknown ones, and each once.
std::vector<Track> tracks_in(const json& names) {
  std::vector<Track> tracks;
  for (const std::string& name : names.get<std::vector<std::string>>()) {
    const std::optional<Track> track = track_named(name);
    if (track && std::ranges::count(tracks, *track) == 0) tracks.push_back(*track);
  }
  return tracks;
}

TrackSet track_set_in(const json& names) {
  TrackSet set;
  for (const Track track : tracks_in(names)) set.add(track);
  return set;
}

Subscription subscription_in(const json& fields) {
  Subscription subscription;
  if (fields.contains("ladder")) subscription.ladder = tracks_in(fields["ladder"]);
  if (fields.contains("tracks")) subscription.tracks = track_set_in(fields["tracks"]);
  return subscription;
}

/// A field that is absent or null is empty.
std::string text_in(const json& fields, const char* key) {
  return fields.contains(key) && !fields[key].is_null() ? fields[key].get<std::string>() : "";
}

Result<Control> hello_in(const json& fields) {
  if (fields.at("version") != kProtocolVersion) {
    return Error{fmt::format("this server speaks version {} of the protocol; update the older side",
                             kProtocolVersion)};
  }
  Hello hello{.token = text_in(fields, "token"),
              .name = printable(text_in(fields, "name"), PerformerCard::kLongestName),
              .subscription = subscription_in(fields)};
  const auto* role = std::ranges::find(kRoleNames, fields.at("role").get<std::string>());
  if (role == kRoleNames.end())
    return Error{R"(the role must be "view", "send", "node" or "operator")"};
  hello.role = static_cast<RoomRole>(role - kRoleNames.begin());
  if (hello.role == RoomRole::kView || hello.role == RoomRole::kOperator) return Control(hello);
  const json& sender = fields.at("sender");
  if (!sender.is_number_unsigned() || sender > std::numeric_limits<std::uint32_t>::max()) {
    return Error{"the sender must be a whole number of 32 bits"};
  }
  hello.sender = sender.get<std::uint32_t>();
  return Control(hello);
}

Roster roster_in(const json& fields) {
  Roster roster{fields.at("viewers").get<std::uint32_t>()};
  for (const json& name : fields.at("names")) {
    if (roster.names.size() == Roster::kMostNames) break;
    roster.names.push_back(printable(name.get<std::string>(), PerformerCard::kLongestName));
  }
  return roster;
}

Result<Control> control_in(const json& fields) {
  const std::string type = fields.at("type").get<std::string>();
  if (type == "hello") return hello_in(fields);
  if (type == "welcome")
    return Control(Welcome{fields.value("may_send", false), fields.value("has_recording", false)});
  if (type == "error")
    return Control(Dismissal{printable(text_in(fields, "code"), 32),
                             printable(text_in(fields, "message"), 400)});
  if (type == "roster") return Control(roster_in(fields));
  if (type == "demand") return Control(Demand{track_set_in(fields.at("tracks"))});
  if (type == "subscribe") return Control(subscription_in(fields));
  if (type == "asset") return Control(AssetRequest{fields.at("sender").get<std::uint32_t>()});
  if (type == "ping") return Control(Ping{fields.value("time", 0.0)});
  if (type == "pong")
    return Control(
        Pong{fields.at("time").get<double>(), fields.at("server_us").get<std::int64_t>()});
  if (type == "presence") {
    return Control(Presence{fields.at("edge").get<std::uint64_t>(), roster_in(fields),
                            track_set_in(fields.at("tracks")),
                            fields.at("senders").get<std::vector<std::uint32_t>>(),
                            fields.at("lacks").get<std::vector<std::uint64_t>>(),
                            fields.at("sequence").get<std::uint64_t>(),
                            fields.value("assets", decltype(Presence::assets)())});
  }
  return Control();
}

}  // namespace

std::string write_control(const Control& control) {
  return std::visit([](const auto& message) { return fields_of(message); }, control)
      .dump(-1, ' ', false, json::error_handler_t::replace);
}

Result<Control> read_control(std::string_view text) {
  try {
    return control_in(json::parse(text));
  } catch (const json::exception&) {
    return Error{"a text message is not JSON, or a field of it is missing or of the wrong type"};
  }
}

}  // namespace telemesh
