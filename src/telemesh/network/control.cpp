#include "telemesh/network/control.h"

#include <algorithm>
#include <limits>

#include "telemesh/codec/performer_card.h"
#include "telemesh/core/printable.h"
#include "telemesh/network/checked_json.h"

namespace telemesh {
namespace {

using json = CheckedJson;

/// In the order of RoomRole.
constexpr std::array<std::string_view, 4> kRoleNames = {"view", "send", "node", "operator"};
/// In the order of CageEdit::Action.
constexpr std::array<std::string_view, 4> kEditActionNames = {"drag", "release", "undo", "reset"};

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
  json fields = {
      {"type", "subscribe"}, {"ladder", ladder}, {"tracks", names_of(subscription.tracks)}};
  if (subscription.chooses) fields["chooses"] = true;
  return fields;
}

json fields_of(const Hello& hello) {
  json fields = hello.role == RoomRole::kView ? fields_of(hello.subscription)
                                              : json{{"sender", hello.sender}};
  fields.update({{"type", "hello"},
                 {"version", kProtocolVersion},
                 {"role", kRoleNames[static_cast<std::size_t>(hello.role)]},
                 {"token", hello.token},
                 {"name", hello.name}});
  if (hello.is_measured) fields["measure"] = true;
  if (hello.is_companion) fields["companion"] = true;
  return fields;
}

json fields_of(const Welcome& welcome) {
  return {{"type", "welcome"},
          {"version", kProtocolVersion},
          {"may_send", welcome.may_send},
          {"has_recording", welcome.has_recording},
          {"adapts", welcome.adapts}};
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
                 {"assets", presence.assets},
                 {"companions", presence.companions}});
  return fields;
}

json fields_of(const Feedback& feedback) {
  json fields = {{"type", "feedback"}, {"number", feedback.number}};
  if (const std::optional<Allowance>& allowance = feedback.allowance) {
    fields.update(
        {{"rate", allowance->rate}, {"until", allowance->until}, {"pads", allowance->pads}});
  }
  return fields;
}

json fields_of(Reset /*reset*/) { return {{"type", "reset"}}; }

json texts_of(const std::vector<AssetKey>& keys) {
  json texts = json::array();
  for (const AssetKey key : keys) texts.push_back(text_of_key(key));
  return texts;
}

json fields_of(const HoldingsNews& news) {
  return {{"type", "holdings"},
          {"sender", news.sender},
          {"reset", news.is_reset},
          {"wants", texts_of(news.wants)},
          {"holds", texts_of(news.holds)},
          {"pruned", texts_of(news.pruned)},
          {"forgot", texts_of(news.forgot)},
          {"begun", text_of_key(news.begun)},
          {"offset", news.offset}};
}

json fields_of(const Needs& needs) {
  json questions = json::array();
  for (const Holdings& question : needs.questions)
    questions.push_back(
        {{"holds", texts_of(question.held)}, {"pruned", texts_of(question.pruned)}});
  json lacks = json::object();
  for (const auto& [key, size] : needs.lacks) lacks[text_of_key(key)] = size;
  return {{"type", "needs"}, {"sender", needs.sender}, {"questions", questions}, {"lacks", lacks}};
}

json fields_of(const CageEdit& edit) {
  return {
      {"type", "edit"},        {"sender", edit.sender},
      {"editor", edit.editor}, {"action", kEditActionNames[static_cast<std::size_t>(edit.action)]},
      {"points", edit.points}, {"by", {edit.by.x(), edit.by.y(), edit.by.z()}}};
}

Control edit_in(const json& fields) {
  const auto* action = std::ranges::find(kEditActionNames, fields.at("action").get<std::string>());
  if (action == kEditActionNames.end()) return {};
  const auto by = fields.value("by", std::array<float, 3>{});
  return CageEdit{fields.at("sender").get<std::uint32_t>(),
                  fields.at("editor").get<std::uint32_t>(),
                  static_cast<CageEdit::Action>(action - kEditActionNames.begin()),
                  fields.value("points", std::vector<std::uint16_t>()), Eigen::Vector3f(by.data())};
}

/// Up to `most`, without those that are no keys.
std::vector<AssetKey> keys_in(const json& fields, const char* name,
                              std::size_t most = Holdings::kMostHeld) {
  std::vector<AssetKey> keys;
  for (const std::string& text : fields.value(name, std::vector<std::string>())) {
    if (key_in_text(text) != 0 && keys.size() < most) keys.push_back(key_in_text(text));
  }
  return keys;
}

Feedback feedback_in(const json& fields) {
  Feedback feedback{fields.at("number").get<std::uint32_t>()};
  if (fields.contains("rate")) {
    feedback.allowance = {std::clamp(fields["rate"].get<double>(), 0.0, 1e10),
                          fields.value("until", Allowance().until), fields.value("pads", false)};
  }
  return feedback;
}

HoldingsNews holdings_in(const json& fields) {
  return {fields.at("sender").get<std::uint32_t>(),
          fields.value("reset", false),
          keys_in(fields, "wants"),
          keys_in(fields, "holds"),
          keys_in(fields, "pruned"),
          keys_in(fields, "forgot"),
          key_in_text(fields.value("begun", "")),
          fields.value("offset", 0U)};
}

Needs needs_in(const json& fields) {
  Needs needs{fields.at("sender").get<std::uint32_t>()};
  for (const json& question : fields.at("questions")) {
    if (needs.questions.size() == Needs::kMostQuestions) break;
    needs.questions.push_back(
        {keys_in(question, "holds"), keys_in(question, "pruned", Holdings::kMostPruned)});
  }
  for (const auto& lack : fields.at("lacks").items()) {
    if (needs.lacks.size() < Needs::kMostLacks)
      needs.lacks[key_in_text(lack.key())] = lack.value().get<std::uint32_t>();
  }
  return needs;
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
  subscription.chooses = fields.value("chooses", false);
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
              .subscription = subscription_in(fields),
              .is_measured = fields.value("measure", false),
              .is_companion = fields.value("companion", false)};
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
    return Control(Welcome{fields.value("may_send", false), fields.value("has_recording", false),
                           fields.value("adapts", false)});
  if (type == "error")
    return Control(Dismissal{printable(text_in(fields, "code"), 32),
                             printable(text_in(fields, "message"), 400)});
  if (type == "roster") return Control(roster_in(fields));
  if (type == "demand") return Control(Demand{track_set_in(fields.at("tracks"))});
  if (type == "subscribe") return Control(subscription_in(fields));
  if (type == "asset") return Control(AssetRequest{fields.at("sender").get<std::uint32_t>()});
  if (type == "feedback") return Control(feedback_in(fields));
  if (type == "reset") return Control(Reset());
  if (type == "holdings") return Control(holdings_in(fields));
  if (type == "needs") return Control(needs_in(fields));
  if (type == "edit") return edit_in(fields);
  if (type == "ping") return Control(Ping{fields.value("time", 0.0)});
  if (type == "pong")
    return Control(
        Pong{fields.at("time").get<double>(), fields.at("server_us").get<std::int64_t>()});
  if (type == "presence") {
    return Control(Presence{
        fields.at("edge").get<std::uint64_t>(), roster_in(fields),
        track_set_in(fields.at("tracks")), fields.at("senders").get<std::vector<std::uint32_t>>(),
        fields.at("lacks").get<std::vector<std::uint64_t>>(),
        fields.at("sequence").get<std::uint64_t>(),
        fields.value("assets", decltype(Presence::assets)()), fields.value("companions", 0U)});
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
