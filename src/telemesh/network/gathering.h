#pragma once

#include <fstream>

#include "telemesh/core/function_ref.h"
#include "telemesh/network/checksum_job.h"
#include "telemesh/network/crew.h"
#include "telemesh/network/node_messages.h"
#include "telemesh/network/take_ledger.h"

namespace telemesh {

/// Fetches from one node, over one connection, the files that the ledger lacks. A file grows under
/// a hidden name, from wherever an earlier connection left it, and gets its own name once its
/// SHA-256 is the node's. Nothing is fetched while a take runs. What goes wrong is noted in the
/// ledger, and tried again.
class Gathering {
 public:
  /// The references must outlive this.
  Gathering(std::string camera, TakeLedger& ledger, CrewLine& line)
      : camera_(std::move(camera)), ledger_(&ledger), line_(&line) {}

  void tick();
  void on_offer(const FileOffer& offer);
  void on_piece(const Packet& piece);

 private:
  struct Transfer {
    TakeEntry take;
    TakePart part;
    std::optional<Moment> asked;
    std::optional<FileOffer> offer;
    std::ofstream file;
    std::uint64_t requested = 0;
    /// Whether a file with the final name was there already.
    bool is_in_place = false;
    std::optional<ChecksumJob> check;
  };

  void attempt(FunctionRef<void()> step);
  void step();
  void open_partial_file();
  void request_pieces();
  void conclude(const ChecksumJob::Sum& sum);
  [[nodiscard]] std::filesystem::path final_path() const;
  [[nodiscard]] std::filesystem::path partial_path() const;

  std::string camera_;
  TakeLedger* ledger_;
  CrewLine* line_;
  std::unique_ptr<Transfer> transfer_;
  /// The ids of takes that this connection cannot help with.
  std::set<std::string> passed_;
  Moment rests_until_;
};

}  // namespace telemesh
