#include "telemesh/network/gathering.h"

#include "telemesh/core/input_error.h"

namespace telemesh {

std::filesystem::path Gathering::final_path() const {
  return ledger_->folder_of(transfer_->take.name) / (camera_ + ".mkv");
}

std::filesystem::path Gathering::partial_path() const {
  return ledger_->folder_of(transfer_->take.name) / ("." + camera_ + ".mkv.partial");
}

void Gathering::attempt(FunctionRef<void()> step) {
  try {
    step();
  } catch (const std::runtime_error& error) {
    rests_until_ = current_moment() + std::chrono::seconds(2);
    if (!transfer_) return;
    transfer_->part.trouble = error.what();
    try {
      ledger_->update(transfer_->take.name, transfer_->part);
    } catch (const InputError&) {
      passed_.insert(transfer_->take.id);
    }
    transfer_.reset();
  }
}

void Gathering::tick() {
  attempt([&] { step(); });
}

void Gathering::step() {
  const Moment now = current_moment();
  if (!transfer_) {
    if (now < rests_until_ || ledger_->running()) return;
    const std::optional<TakeEntry> take = ledger_->lacking(camera_, passed_);
    if (!take) return;
    transfer_ = std::make_unique<Transfer>();
    transfer_->take = *take;
    transfer_->part = *std::ranges::find(take->parts, camera_, &TakePart::camera);
  }
  if (transfer_->check) {
    const auto sum = transfer_->check->result();
    if (sum) conclude(value_or_throw(*sum, "The copy cannot be checked"));
  } else if (transfer_->offer) {
    request_pieces();
  } else if (!transfer_->asked || now - *transfer_->asked > std::chrono::milliseconds(500)) {
    // The node answers once it has closed the file and summed it.
    transfer_->asked = now;
    line_->say(write_node_message(FileQuestion{transfer_->take.id}));
  }
}

void Gathering::on_offer(const FileOffer& offer) {
  if (!transfer_ || transfer_->offer || offer.take_id != transfer_->take.id) return;
  attempt([&] {
    TakePart& part = transfer_->part;
    if (offer.sha256.empty()) {
      passed_.insert(offer.take_id);
      if (part.state == TakePart::State::kCopied) return transfer_.reset();
      part.state = TakePart::State::kMissing;
      throw InputError(
          "The node of {} has no file of this take. Did its camera deliver, and is its --folder "
          "the same?",
          camera_);
    }
    transfer_->offer = offer;
    part = {.camera = camera_, .size = offer.size, .trouble = part.trouble};
    transfer_->is_in_place = std::filesystem::exists(final_path());
    if (transfer_->is_in_place) {
      transfer_->check.emplace(final_path());
    } else {
      open_partial_file();
      request_pieces();
    }
    ledger_->update(transfer_->take.name, part);
  });
}

void Gathering::open_partial_file() {
  const std::filesystem::path path = partial_path();
  std::uint64_t size = std::filesystem::exists(path) ? std::filesystem::file_size(path) : 0;
  if (size > transfer_->offer->size) size = 0;
  transfer_->file.open(path, std::ios::binary | (size == 0 ? std::ios::trunc : std::ios::app));
  if (!transfer_->file) {
    throw InputError("{} cannot be written: {}.", path.string(),
                     std::generic_category().message(errno));
  }
  transfer_->requested = transfer_->part.received = size;
}

void Gathering::request_pieces() {
  constexpr std::uint64_t kMostOnTheWay = std::uint64_t{8} * PieceRequest::kLargest;
  Transfer& transfer = *transfer_;
  const std::uint64_t size = transfer.offer->size;
  if (transfer.part.received == size) {
    transfer.file.close();
    transfer.check.emplace(partial_path());
    return;
  }
  if (ledger_->running()) return;
  while (transfer.requested < std::min(size, transfer.part.received + kMostOnTheWay)) {
    const auto count = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(size - transfer.requested, PieceRequest::kLargest));
    line_->say(write_node_message(PieceRequest{transfer.requested, count}));
    transfer.requested += count;
  }
}

void Gathering::on_piece(const Packet& piece) {
  // Pieces of a transfer that was given up may still come.
  if (!transfer_ || !transfer_->file.is_open() ||
      std::cmp_not_equal(piece.header.timestamp_us, transfer_->part.received)) {
    return;
  }
  attempt([&] {
    TakePart& part = transfer_->part;
    const std::string_view bytes = piece.payload();
    if (bytes.size() !=
        std::min<std::uint64_t>(transfer_->requested - part.received, PieceRequest::kLargest)) {
      throw InputError("The node of {} cannot read its file.", camera_);
    }
    if (!transfer_->file.write(bytes.data(), std::ssize(bytes)).flush()) {
      throw InputError("{} cannot be written: {}. Make room; the node keeps its file.",
                       final_path().string(), std::generic_category().message(errno));
    }
    part.received += bytes.size();
    part.trouble.clear();
    ledger_->update(transfer_->take.name, part);
    request_pieces();
  });
}

void Gathering::conclude(const ChecksumJob::Sum& sum) {
  TakePart& part = transfer_->part;
  if (sum.sha256 != transfer_->offer->sha256) {
    if (transfer_->is_in_place) {
      throw InputError("{} is there already, and is not the node's file. Move it away.",
                       final_path().string());
    }
    std::filesystem::remove(partial_path());
    part.received = 0;
    throw InputError("The copy of {} has another checksum than the node's, so it is fetched again.",
                     camera_);
  }
  if (!transfer_->is_in_place) std::filesystem::rename(partial_path(), final_path());
  ledger_->update(transfer_->take.name, {camera_, TakePart::State::kGathered, sum.sha256,
                                         transfer_->offer->covered_us, sum.size, sum.size});
  line_->say(write_node_message(FileReceipt{transfer_->take.id}));
  transfer_.reset();
}

}  // namespace telemesh
