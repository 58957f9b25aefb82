#pragma once

#include <string>

#include "telemesh/cli/arguments.h"
#include "telemesh/core/progress.h"
#include "telemesh/network/room_client.h"

namespace telemesh {

/// How `send`, `receive` and `node` reach a room.
class ClientArguments {
 public:
  /// The URL, which is positional, and the options. They store into this object.
  void add_to(Arguments& arguments);

  [[nodiscard]] bool has_url() const { return !url_.empty(); }

  /// `progress` hears of lost connections, and must outlive the client. Throws UsageError.
  [[nodiscard]] ClientOptions options(Progress& progress) const;

 private:
  std::string url_;
  std::string token_;
  std::string fingerprint_;
  std::filesystem::path authorities_;
  double patience_s_ = -1;
};

}  // namespace telemesh
