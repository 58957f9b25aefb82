#pragma once

#include "telemesh/pipelines/server_setup.h"
#include "telemesh/pipelines/shoot.h"

namespace telemesh {

/// As set_up_server(), with a door for the shoot in the first room. Unless tokens are given, they
/// are kept in the shoot's folder, so that nodes find a master that is started again unchanged.
ServerSetup set_up_master(ServeSettings settings, Shoot& shoot, Progress& progress);

/// Gives the operator's page its links, once the port is known.
void share_links(const ServerSetup& setup, int port, Shoot& shoot);

/// Waits until `count` cameras deliver frames by the master's clock, the named ones among them.
void wait_for_cameras(Shoot& shoot, std::size_t count, std::span<const std::string> names,
                      Progress& progress);

/// Waits until the running take is this long, or was stopped.
void wait_for_take(const Shoot& shoot, double length_s, Progress& progress);

/// Stops any take that runs, and waits for the files that takes lack: from every node, or with
/// `is_patient` false only from those that are connected and in no trouble. If `only` is not empty,
/// it waits for that take alone.
void gather_takes(Shoot& shoot, bool is_patient, Progress& progress, const std::string& only = {});

/// Why the take `only`, or any if that is empty, is not as it was asked for. Empty if it is.
std::string shortfall_of(const TakeLedger& ledger, const std::string& only);

/// What became of the takes, oldest first.
std::string to_text(const TakeLedger& ledger);
std::string to_json(const TakeLedger& ledger);

}  // namespace telemesh
