#include "telemesh/pipelines/operator_guest.h"

#include "telemesh/calibration/overlay.h"
#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/shoot.h"

namespace telemesh {
namespace {

template <typename T>
Json value_or_null(bool is_known, const T& value) {
  return is_known ? Json(value) : Json();
}

Json minutes_left(double free_bytes, double bytes_per_second) {
  return bytes_per_second > 0 ? Json(std::round(free_bytes / bytes_per_second / 6) / 10) : Json();
}

Json camera_state(const ShootCameras& all, std::size_t k, const std::optional<TakeEntry>& take) {
  constexpr std::array<std::string_view, 3> kStates = {"connected", "silent", "lost"};
  const NodeView& node = all.nodes[k];
  const NodeStatus& status = node.status;
  const bool is_placed = all.cameras[k].world_from_depth.has_value();
  const Viewpoint view = all.cameras[k].depth_viewpoint();
  return {
      {"name", node.camera.name},
      {"device", node.device},
      {"state", kStates[static_cast<std::size_t>(node.state)]},
      {"is_calibrated", is_placed},
      {"has_background", !all.backgrounds[k]->empty()},
      {"frames_per_second", status.frames_per_second},
      {"is_synchronized", status.is_synchronized},
      {"clock_doubt_ms", static_cast<double>(status.clock_doubt_us) / 1000},
      {"drift_ppm", status.drift_ppm},
      {"skew_ms", value_or_null(node.skew_us.has_value(),
                                static_cast<double>(node.skew_us.value_or(0)) / 1000)},
      {"dropped", status.dropped},
      {"unsent", status.unsent},
      {"exposure", !node.can_lock_exposure     ? "none"
                   : status.is_exposure_locked ? "locked"
                                               : "auto"},
      {"disk_minutes",
       minutes_left(static_cast<double>(status.free_bytes), status.bytes_per_second)},
      {"recorded",
       value_or_null(take.has_value(), take && status.take_id == take->id ? status.recorded : 0)},
      {"position", value_or_null(is_placed, std::array{view.center().x(), view.center().z()})},
      {"direction", value_or_null(is_placed, std::array{view.forward().x(), view.forward().z()})},
      {"color", fmt::format("#{:02x}", fmt::join(overlay_color(k), ""))},
      {"trouble", status.trouble}};
}

Json take_state(const TakeEntry& take) {
  const std::vector<std::string> awaited = take.cameras_in(TakePart::State::kAwaited);
  std::vector<std::string> notes = take.losses();
  for (const TakePart& part : take.parts) {
    if (part.state == TakePart::State::kCopied)
      notes.push_back(fmt::format("{} was copied by hand, and is not checked.", part.camera));
    if (!part.trouble.empty()) notes.push_back(part.trouble);
  }
  return {{"name", take.name},
          {"seconds", take.length_s(master_time_us())},
          {"state", !take.stop_us     ? "recording"
                    : awaited.empty() ? "gathered"
                                      : "gathering"},
          {"share", take.share_gathered()},
          {"waiting_for", take.stop_us ? awaited : std::vector<std::string>()},
          {"note", fmt::format("{}", fmt::join(notes, " "))}};
}

Json shoot_state(Shoot& shoot, const ShootLinks& links) {
  const ShootCameras all = shoot.cameras();
  const std::optional<TakeEntry> running = shoot.ledger().running();
  Json json = {{"type", "shoot"},
               {"folder", shoot.folder().string()},
               {"is_live", shoot.is_live()},
               {"viewer_link", links.viewer},
               {"node_link", links.node},
               {"cameras", Json::array()},
               {"takes", Json::array()},
               {"plan", nullptr},
               {"take", nullptr},
               {"task", nullptr},
               {"outcome", nullptr},
               {"warnings", shoot.warnings()}};
  double bytes_per_second = 0;
  for (std::size_t k = 0; k < all.nodes.size(); ++k) {
    json["cameras"].push_back(camera_state(all, k, running));
    if (all.nodes[k].state != NodeView::State::kLost)
      bytes_per_second += all.nodes[k].status.bytes_per_second;
  }
  for (const std::string& warning : all.warnings) json["warnings"].push_back(warning);
  // The running take has yet to come to this disk.
  std::error_code error;
  const double free_bytes =
      static_cast<double>(std::filesystem::space(shoot.folder(), error).available) -
      (running ? running->length_s(master_time_us()) * bytes_per_second : 0);
  json["disk_minutes"] = minutes_left(error ? 0 : std::max(free_bytes, 0.0), bytes_per_second);
  if (const auto plan = shoot.pictures().plan()) {
    json["plan"] = {{"left", plan->corner_m().x()},
                    {"top", plan->corner_m().y()},
                    {"size", plan->side_m()},
                    {"shared_m2", plan->shared_area_m2()}};
  }
  if (running)
    json["take"] = {{"name", running->name}, {"seconds", running->length_s(master_time_us())}};
  const std::vector<TakeEntry> takes = shoot.ledger().takes();
  for (auto take = takes.rbegin(); take != takes.rend(); ++take)
    json["takes"].push_back(take_state(*take));
  if (const auto step = shoot.task().step()) {
    json["task"] = {{"name", step->name},
                    {"text", step->text},
                    {"share", value_or_null(step->share.has_value(), step->share.value_or(0))}};
  }
  if (const auto ending = shoot.task().ending())
    json["outcome"] = {{"is_good", ending->is_good}, {"text", ending->text}};
  return json;
}

CalibrateJob calibrate_job_in(const Json& command) {
  const auto* method = std::ranges::find(kCalibrationMethodNames, command.value("from", "person"));
  if (method == kCalibrationMethodNames.end())
    throw InputError("Calibrate from a person, boxes or a board.");
  CalibrateJob job;
  job.method = static_cast<CalibrationMethod>(method - kCalibrationMethodNames.begin());
  job.starts_afresh = command.value("afresh", false);
  return job;
}

class OperatorGuest final : public CrewMember {
 public:
  OperatorGuest(Shoot& shoot, CrewLine& line) : shoot_(&shoot), line_(&line) {}

  Verdict on_text(std::string_view text) override {
    try {
      carry_out(Json::parse(text));
    } catch (const Json::exception&) {
      return Dismissal{"protocol",
                       "Not understood: a field of a command is missing or of the wrong type."};
    } catch (const InputError& error) {
      say({{"type", "refused"}, {"message", error.what()}});
    }
    ticks_ = 0;
    return std::nullopt;
  }

  Verdict tick() override {
    if (std::exchange(ticks_, (ticks_ + 1) % 5) != 0) return std::nullopt;
    say(shoot_state(*shoot_, shoot_->links()));
    line_->offer_packets();
    return std::nullopt;
  }

  /// The slots take turns, so that a slow link gets every picture, only less often.
  SharedPacket next_packet() override {
    if (due_.empty()) {
      for (const auto& [slot, packet] : shoot_->pictures().packets()) {
        if (std::exchange(sent_[slot], packet) != packet) due_.push_back(packet);
      }
    }
    if (due_.empty()) return nullptr;
    SharedPacket packet = std::move(due_.back());
    due_.pop_back();
    return packet;
  }

 private:
  void say(const Json& json) {
    line_->say(json.dump(-1, ' ', false, Json::error_handler_t::replace));
  }

  void carry_out(const Json& command) {
    const Json& type = command.at("type");
    if (type == "capture_stage") shoot_->capture_stage();
    if (type == "calibrate") shoot_->calibrate(calibrate_job_in(command));
    if (type == "start_take") shoot_->start_take(command.at("name"));
    if (type == "stop_take") shoot_->stop_take();
    if (type == "give_up_camera") shoot_->give_up_camera(command.at("take"), command.at("camera"));
    if (type == "forget_camera") shoot_->desk().forget(command.at("camera"));
    if (type == "lock_exposure")
      shoot_->desk().lock_exposure(command.value("camera", ""), command.at("locked"));
  }

  Shoot* shoot_;

  CrewLine* line_;
  int ticks_ = 0;
  std::map<OperatorPictures::Slot, SharedPacket> sent_;
  std::vector<SharedPacket> due_;
};

}  // namespace

std::unique_ptr<CrewMember> admit_operator(Shoot& shoot, CrewLine& line) {
  return std::make_unique<OperatorGuest>(shoot, line);
}

}  // namespace telemesh
