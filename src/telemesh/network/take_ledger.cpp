#include "telemesh/network/take_ledger.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"
#include "telemesh/network/checked_json.h"
#include "telemesh/network/node_messages.h"
#include "telemesh/network/secrets.h"

namespace telemesh {
namespace {

constexpr std::string_view kLedgerFormat = "telemesh-gathering";
constexpr int kLedgerVersion = 1;
/// In the order of TakePart::State.
constexpr std::array<std::string_view, 4> kPartStates = {"awaited", "gathered", "missing",
                                                         "copied"};

std::string plain_name_in(const CheckedJson& value) {
  std::string name = value.get<std::string>();
  ok_or_throw(check_plain_name(name), "a name in it");
  return name;
}

TakeEntry read_take_entry(const std::filesystem::path& path) {
  const auto json = CheckedJson::parse(read_text_file(path));
  if (json.at("format") != kLedgerFormat) throw InputError("it is another program's");
  if (json.at("version") > kLedgerVersion) throw InputError("a newer telemesh wrote it");
  TakeEntry take{path.parent_path().filename().string(), plain_name_in(json.at("id")),
                 json.at("start_us").get<std::int64_t>()};
  if (json.contains("stop_us")) take.stop_us = json["stop_us"].get<std::int64_t>();
  for (const CheckedJson& camera : json.at("cameras")) {
    const auto* state = std::ranges::find(kPartStates, camera.at("state").get<std::string>());
    if (state == kPartStates.end()) throw InputError("a camera's state is unknown");
    take.parts.push_back({plain_name_in(camera.at("name")),
                          static_cast<TakePart::State>(state - kPartStates.begin()),
                          camera.value("sha256", "")});
    if (camera.contains("covered_us"))
      take.parts.back().covered_us = camera["covered_us"].get<std::int64_t>();
  }
  return take;
}

bool is_running(const TakeEntry& take) { return !take.stop_us; }

}  // namespace

std::vector<std::string> TakeEntry::cameras_in(TakePart::State state) const {
  std::vector<std::string> cameras;
  for (const TakePart& part : parts) {
    if (part.state == state) cameras.push_back(part.camera);
  }
  return cameras;
}

double TakeEntry::share_gathered() const {
  double sum = 0;
  for (const TakePart& part : parts) {
    sum += part.state != TakePart::State::kAwaited
               ? 1
               : static_cast<double>(part.received) / std::max(static_cast<double>(part.size), 1.0);
  }
  return parts.empty() ? 1 : sum / static_cast<double>(parts.size());
}

double TakeEntry::length_s(std::int64_t now_us) const {
  return std::max(static_cast<double>(stop_us.value_or(now_us)) - static_cast<double>(start_us),
                  0.0) /
         1e6;
}

std::vector<std::string> TakeEntry::losses() const {
  std::vector<std::string> lines;
  for (const TakePart& part : parts) {
    if (part.state == TakePart::State::kMissing)
      lines.push_back(fmt::format("It lacks {}.", part.camera));
    if (!part.covered_us || !stop_us) continue;
    if (const double covered_s = static_cast<double>(*part.covered_us) / 1e6;
        covered_s < length_s(0) - 1) {
      lines.push_back(fmt::format("{} has frames for only {:.1f} of its {:.1f} s.", part.camera,
                                  covered_s, length_s(0)));
    }
  }
  return lines;
}

TakeLedger::TakeLedger(std::filesystem::path folder, std::vector<std::string>& warnings)
    : folder_(std::move(folder)) {
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, error)) {
    const std::filesystem::path path = entry.path() / "take.json";
    if (!std::filesystem::is_regular_file(path, error)) continue;
    try {
      takes_.push_back(read_take_entry(path));
    } catch (const CheckedJson::exception&) {
      warnings.push_back(
          fmt::format("{} is damaged, so that take is not gathered.", path.string()));
    } catch (const InputError& problem) {
      warnings.push_back(fmt::format("{} is passed over: {}.", path.string(), problem.what()));
    }
  }
  std::ranges::sort(takes_, {}, &TakeEntry::start_us);
}

std::vector<TakeEntry> TakeLedger::takes() const {
  const std::lock_guard lock(mutex_);
  return takes_;
}

std::optional<TakeEntry> TakeLedger::running() const {
  const std::lock_guard lock(mutex_);
  const auto take = std::ranges::find_if(takes_, is_running);
  return take == takes_.end() ? std::nullopt : std::optional(*take);
}

void TakeLedger::check_name(const std::string& name) const {
  // The id has a suffix, and must be plain too.
  constexpr std::size_t kLongestTakeName = 100;
  if (name.empty() || name.size() > kLongestTakeName) {
    throw InputError("A take's name must have 1 to {} bytes.", kLongestTakeName);
  }
  if (const Status status = check_plain_name(name); !status) {
    throw InputError("A take's name {}.", status.error().message);
  }
  if (const auto take = std::ranges::find_if(takes_, is_running); take != takes_.end()) {
    throw InputError("The take {} is still running. Stop it first.", take->name);
  }
  if (to_lower(name) == "stage" || to_lower(name) == "rig.json") {
    throw InputError("The shoot keeps the name {} for itself. Choose another.", name);
  }
  if (find_entry(folder_, name)) {
    throw InputError("{} exists already. Choose another name.", folder_of(name).string());
  }
}

void TakeLedger::check_new_name(const std::string& name) const {
  const std::lock_guard lock(mutex_);
  check_name(name);
}

void TakeLedger::start(const std::string& name, const std::vector<std::string>& cameras,
                       std::int64_t start_us) {
  const std::lock_guard lock(mutex_);
  check_name(name);
  TakeEntry take{name, fmt::format("{}-{}", name, random_token().substr(0, 8)), start_us};
  for (const std::string& camera : cameras) take.parts.push_back({camera});
  save(take);
  std::erase_if(takes_, [&](const TakeEntry& deleted) { return deleted.name == name; });
  takes_.push_back(std::move(take));
}

void TakeLedger::join(const std::string& camera) {
  const std::lock_guard lock(mutex_);
  const auto take = std::ranges::find_if(takes_, is_running);
  if (take == takes_.end() || std::ranges::count(take->parts, camera, &TakePart::camera) > 0)
    return;
  take->parts.push_back({camera});
  save(*take);
}

void TakeLedger::stop(std::int64_t stop_us) {
  const std::lock_guard lock(mutex_);
  const auto take = std::ranges::find_if(takes_, is_running);
  if (take == takes_.end()) throw InputError("No take is running.");
  take->stop_us = std::max(stop_us, take->start_us);
  save(*take);
}

std::optional<TakeEntry> TakeLedger::lacking(const std::string& camera,
                                             const std::set<std::string>& passed) const {
  const std::lock_guard lock(mutex_);
  for (const TakeEntry& take : takes_) {
    const auto part = std::ranges::find(take.parts, camera, &TakePart::camera);
    if (is_running(take) || part == take.parts.end() || passed.contains(take.id)) continue;
    if (part->state != TakePart::State::kGathered) return take;
  }
  return std::nullopt;
}

void TakeLedger::update(const std::string& take_name, const TakePart& part) {
  const std::lock_guard lock(mutex_);
  const auto take = std::ranges::find(takes_, take_name, &TakeEntry::name);
  if (take == takes_.end()) throw InputError("There is no take named {}.", take_name);
  const auto old = std::ranges::find(take->parts, part.camera, &TakePart::camera);
  if (old == take->parts.end()) throw InputError("{} has no camera {}.", take_name, part.camera);
  if (old->state == TakePart::State::kGathered) return;
  if (std::exchange(*old, part).state != part.state) save(*take);
}

void TakeLedger::notice_copies(const std::set<std::string>& connected) {
  const std::lock_guard lock(mutex_);
  for (TakeEntry& take : takes_) {
    for (TakePart& part : take.parts) {
      const bool is_lacking =
          part.state == TakePart::State::kAwaited || part.state == TakePart::State::kMissing;
      std::error_code ignored;
      if (!is_lacking || is_running(take) || connected.contains(part.camera) ||
          !std::filesystem::exists(folder_of(take.name) / (part.camera + ".mkv"), ignored)) {
        continue;
      }
      part = {part.camera, TakePart::State::kCopied};
      save(take);
    }
  }
}

void TakeLedger::save(const TakeEntry& take) const {
  nlohmann::ordered_json json = {{"format", kLedgerFormat},
                                 {"version", kLedgerVersion},
                                 {"id", take.id},
                                 {"start_us", take.start_us}};
  if (take.stop_us) json["stop_us"] = *take.stop_us;
  json["cameras"] = nlohmann::ordered_json::array();
  std::string sums;
  for (const TakePart& part : take.parts) {
    json["cameras"].push_back(
        {{"name", part.camera}, {"state", kPartStates[static_cast<std::size_t>(part.state)]}});
    if (part.state != TakePart::State::kGathered) continue;
    json["cameras"].back()["sha256"] = part.sha256;
    if (part.covered_us) json["cameras"].back()["covered_us"] = *part.covered_us;
    sums += fmt::format("{}  {}.mkv\n", part.sha256, part.camera);
  }
  if (!sums.empty()) write_file(folder_of(take.name) / "SHA256SUMS", sums);
  write_file(folder_of(take.name) / "take.json", json.dump(2) + "\n");
}

}  // namespace telemesh
