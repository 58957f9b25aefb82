#include "telemesh/broadcast/pose_sender.h"

#include "telemesh/broadcast/pose_workshop.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"

namespace telemesh {

PoseSender::PoseSender(const PoseSenderOptions& options)
    : workshop_(std::make_unique<Workshop>(options)) {}

PoseSender::~PoseSender() = default;

std::string PoseSender::add_frame(std::span<const TrackedBody> bodies, const MessageHeader& header,
                                  FunctionRef<MosaicFrame()> frame) {
  const std::int64_t time_us = header.timestamp_us;
  Workshop::Lock lock(workshop_->mutex_);
  const std::vector<TrackedBody> good = workshop_->admit(bodies, time_us);
  if (!good.empty() && workshop_->wants_frame(time_us)) {
    lock.unlock();
    const MosaicFrame given = frame();
    lock.lock();
    if (given.surface != nullptr) workshop_->take_frame(given, good, time_us, lock);
  }
  return write_pose_message(workshop_->watch(good, time_us), header);
}

bool PoseSender::wants_frame(std::int64_t timestamp_us) const {
  const Workshop::Lock lock(workshop_->mutex_);
  return workshop_->wants_frame(timestamp_us);
}

std::shared_ptr<const Asset> PoseSender::most_helpful(std::span<const std::string> held,
                                                      std::span<const std::string> pruned) const {
  const Workshop::Lock lock(workshop_->mutex_);
  PoseStock::Offer best;
  for (const PoseStock* stock : workshop_->stocks_on_stage()) {
    PoseStock::Offer offer = stock->most_helpful(held, pruned);
    if (!best.asset || offer.gain > best.gain) best = std::move(offer);
  }
  return best.asset;
}

std::vector<std::shared_ptr<const Asset>> PoseSender::meshes() const {
  const Workshop::Lock lock(workshop_->mutex_);
  std::vector<std::shared_ptr<const Asset>> all;
  for (const PoseStock* stock : workshop_->stocks_on_stage())
    std::ranges::move(stock->meshes(), std::back_inserter(all));
  return all;
}

void PoseSender::flush() {
  Workshop::Lock lock(workshop_->mutex_);
  workshop_->changed_.wait(lock, [&] { return !workshop_->job_; });
}

bool PoseSender::load(const std::filesystem::path& path, Progress& progress) {
  std::error_code error;
  if (!std::filesystem::exists(path, error)) return true;
  Result<std::vector<SavedPerson>> people = Error{"is not a file that can be read"};
  try {
    if (std::filesystem::is_regular_file(path, error))
      people = decode_repositories(read_file(path));
  } catch (const InputError& unread) {
    people = Error{fmt::format("cannot be read ({})", unread.what())};
  }
  if (!people) {
    progress.warn(fmt::format(
        "{} {}, so the poses start without it, and it is left as it is. Delete it to begin anew.",
        path.string(), people.error().message));
    return false;
  }
  const Workshop::Lock lock(workshop_->mutex_);
  for (SavedPerson& person : *people) {
    const auto regular = workshop_->add_regular(person.likeness);
    for (auto& [uses, bytes] : person.meshes) {
      Asset asset = *make_asset(renumber_stored_mesh(std::move(bytes), regular->number));
      StoredMesh head = *decode_stored_mesh_head(asset.bytes);
      regular->stock.add(std::move(asset), std::move(head), uses);
    }
  }
  return true;
}

void PoseSender::save(const std::filesystem::path& path) const {
  std::vector<SavedPerson> people;
  {
    const Workshop::Lock lock(workshop_->mutex_);
    for (const auto& regular : workshop_->regulars_) {
      if (!regular->stock.empty()) people.push_back({regular->likeness, regular->stock.saved()});
    }
  }
  write_file(path, encode_repositories(people));
}

PoseSenderCounts PoseSender::counts() const {
  const Workshop::Lock lock(workshop_->mutex_);
  return workshop_->counts_;
}

}  // namespace telemesh
