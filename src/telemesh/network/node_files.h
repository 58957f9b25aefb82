#pragma once

#include <deque>
#include <filesystem>
#include <functional>

#include "telemesh/io/input_file.h"
#include "telemesh/network/checksum_job.h"
#include "telemesh/network/node_messages.h"

namespace telemesh {

/// A node's side of gathering: its recordings, offered and handed out piece by piece.
class NodeFiles {
 public:
  NodeFiles(std::filesystem::path folder, std::string camera)
      : folder_(std::move(folder)), camera_(std::move(camera)) {}

  [[nodiscard]] std::filesystem::path path_of(const std::string& take_id) const {
    return folder_ / take_id / (camera_ + ".mkv");
  }

  /// Begins to prepare an offer, unless it is at that already. The take must not be recording.
  void ask(const std::string& take_id);

  /// Once, when it is prepared. Throws InputError if the file cannot be read.
  std::optional<FileOffer> take_offer();

  void request(const PieceRequest& request);
  /// Of the next piece; 0 if none is wanted.
  [[nodiscard]] std::size_t next_size() const {
    return requests_.empty() ? 0 : requests_.front().size;
  }
  /// It is short if the file cannot be read.
  SharedPacket next_piece();
  void forget_requests() { requests_.clear(); }

  /// Deletes the file, if it is the one last offered.
  void remove(const std::string& take_id);

 private:
  std::filesystem::path folder_;
  std::string camera_;
  /// The take that was last asked for, and what is known of its file.
  std::optional<FileOffer> offer_;
  bool is_offer_due_ = false;
  /// Written by `check_`.
  std::int64_t covered_us_ = 0;
  std::optional<ChecksumJob> check_;
  std::optional<InputFile> file_;
  std::deque<PieceRequest> requests_;
};

}  // namespace telemesh
