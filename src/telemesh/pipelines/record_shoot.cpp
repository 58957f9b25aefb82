#include "telemesh/pipelines/record_shoot.h"

#include "telemesh/core/text.h"
#include "telemesh/network/room_url.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/pacing.h"

namespace telemesh {
namespace {

void pause_briefly() { std::this_thread::sleep_for(std::chrono::milliseconds(20)); }

/// Says a line when it differs from the one before.
class ChangingNote {
 public:
  explicit ChangingNote(Progress& progress) : progress_(&progress) {}
  void say(const std::string& line) {
    if (std::exchange(last_, line) != line && !line.empty()) progress_->note(line);
  }

 private:
  Progress* progress_;
  std::string last_;
};

}  // namespace

ServerSetup set_up_master(ServeSettings settings, Shoot& shoot, Progress& progress) {
  settings.server.log = [&progress](const std::string& line) { progress.note(line); };
  if (settings.token_file.empty() && settings.tokens.view.empty() && settings.tokens.send.empty()) {
    settings.token_file = shoot.folder() / ".tokens.json";
  }
  ServerSetup setup = set_up_server(settings);
  setup.options.crew = shoot.door(setup.rooms[0]);
  return setup;
}

void share_links(const ServerSetup& setup, int port, Shoot& shoot) {
  const RoomUrl viewer = room_url_of(setup, port, setup.rooms[0], &TokenPair::view);
  shoot.set_links({shoot.is_live() ? viewer.path() + "#token=" + percent_encoded(viewer.token) : "",
                   room_url_of(setup, port, setup.rooms[0], &TokenPair::send).socket_link()});
}

void wait_for_cameras(Shoot& shoot, std::size_t count, std::span<const std::string> names,
                      Progress& progress) {
  ChangingNote note(progress);
  for (count = std::max(count, names.size());; pause_briefly()) {
    std::set<std::string> ready;
    for (const NodeView& node : shoot.desk().nodes()) {
      if (node.state == NodeView::State::kConnected && node.latest) ready.insert(node.camera.name);
    }
    if (ready.size() >= count &&
        std::ranges::all_of(names, [&](const std::string& name) { return ready.contains(name); }))
      return;
    note.say(fmt::format(
        "Waiting for {}; {} ready.",
        names.empty() ? count_of(count, "camera") : fmt::format("{}", fmt::join(names, ", ")),
        ready.size()));
    progress.advance("waiting", 0, 0);
  }
}

void wait_for_take(const Shoot& shoot, double length_s, Progress& progress) {
  for (std::optional<TakeEntry> take; (take = shoot.ledger().running()); pause_briefly()) {
    if (static_cast<double>(master_time_us() - take->start_us) >= 1e6 * length_s) return;
    progress.advance("recording", 0, 0);
  }
}

void gather_takes(Shoot& shoot, bool is_patient, Progress& progress, const std::string& only) {
  if (shoot.ledger().running()) shoot.stop_take();
  ChangingNote note(progress);
  for (bool is_due = true; is_due; pause_briefly()) {
    const std::vector<Camera> connected = shoot.cameras().connected().cameras;
    std::set<std::string> hindrances;
    std::optional<double> share;
    is_due = false;
    for (const TakeEntry& take : shoot.ledger().takes()) {
      if (!only.empty() && take.name != only) continue;
      for (const TakePart& part : take.parts) {
        if (part.state != TakePart::State::kAwaited) continue;
        const bool is_there = std::ranges::count(connected, part.camera, &Camera::name) > 0;
        if (!is_there) hindrances.insert(fmt::format("Waiting for the node of {}.", part.camera));
        if (!part.trouble.empty()) hindrances.insert(part.trouble);
        is_due |= is_patient || (is_there && part.trouble.empty());
        if (!share) share = take.share_gathered();
      }
    }
    if (is_patient) note.say(fmt::format("{}", fmt::join(hindrances, " ")));
    if (is_due) progress.advance("gathering", static_cast<std::size_t>(1000 * *share), 1000);
  }
}

std::string shortfall_of(const TakeLedger& ledger, const std::string& only) {
  bool was_made = only.empty();
  for (const TakeEntry& take : ledger.takes()) {
    if (!only.empty() && take.name != only) continue;
    was_made = true;
    for (const TakePart& part : take.parts) {
      if (part.state != TakePart::State::kAwaited &&
          (only.empty() || part.state != TakePart::State::kMissing))
        continue;
      return fmt::format(
          "{} lacks {}.\n{}", take.name, part.camera,
          part.trouble.empty() ? "Start its node, and run record --gather." : part.trouble);
    }
    if (!only.empty() && !take.losses().empty()) {
      return fmt::format("{} is not whole. {}\nWhat was recorded is kept. See what the nodes said.",
                         take.name, fmt::join(take.losses(), " "));
    }
  }
  return was_made ? ""
                  : fmt::format("{} was not recorded, since the cameras were not ready.", only);
}

std::string to_text(const TakeLedger& ledger) {
  std::string text;
  for (const TakeEntry& take : ledger.takes()) {
    const std::vector<std::string> awaited = take.cameras_in(TakePart::State::kAwaited);
    const std::vector<std::string> missing = take.cameras_in(TakePart::State::kMissing);
    text += fmt::format("{}: {:.1f} s from {}", ledger.folder_of(take.name).string(),
                        take.length_s(master_time_us()),
                        count_of(take.parts.size() - awaited.size() - missing.size(), "camera"));
    if (!awaited.empty())
      text += fmt::format("; record --gather fetches {}", fmt::join(awaited, ", "));
    for (const std::string& loss : take.losses()) text += "\n  " + loss;
    text += "\n";
  }
  return text;
}

std::string to_json(const TakeLedger& ledger) {
  Json json = json_document("shoot");
  json["takes"] = Json::array();
  for (const TakeEntry& take : ledger.takes()) {
    json["takes"].push_back({{"folder", ledger.folder_of(take.name).string()},
                             {"seconds", six_decimals(take.length_s(master_time_us()))},
                             {"gathered", take.cameras_in(TakePart::State::kGathered)},
                             {"awaited", take.cameras_in(TakePart::State::kAwaited)},
                             {"copied", take.cameras_in(TakePart::State::kCopied)},
                             {"losses", take.losses()},
                             {"missing", take.cameras_in(TakePart::State::kMissing)}});
  }
  return dump_document(json);
}

}  // namespace telemesh
