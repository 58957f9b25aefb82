#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "telemesh/codec/message.h"
#include "telemesh/deformation/cage.h"

// What viewers and the owner of a cage say to each other (docs/spectral-bitstream.md). The readers
// are safe on untrusted bytes.

namespace telemesh {

/// What a viewer asks of the owner.
struct CageEdit {
  enum class Action : std::uint8_t { kDrag, kRelease, kUndo, kReset };

  /// The owner.
  std::uint32_t sender = 0;
  /// A random number that the viewer picks.
  std::uint32_t editor = 0;
  Action action = Action::kDrag;
  /// For a drag, which takes those of them that nobody else holds, and puts them so far from where
  /// they then were.
  std::vector<std::uint16_t> points = {};
  Eigen::Vector3f by = Eigen::Vector3f::Zero();
};

/// What the owner says of it. The numbers of points are not checked against the cage.
struct CageState {
  /// The name of the asset that is the cage at rest.
  std::string cage;
  std::map<std::uint16_t, Eigen::Vector3f> moved = {};
  /// The editor of each point that is held.
  std::map<std::uint16_t, std::uint32_t> holders = {};
  /// The editors who have something to undo.
  std::set<std::uint32_t> undoers = {};

  bool operator==(const CageState&) const = default;
};

/// As an asset.
std::string write_cage(const Mesh& cage);
Result<Mesh> read_cage(std::string_view bytes);

/// A whole message with the sender, number and times of `header`.
std::string write_cage_message(const CageState& state, MessageHeader header);
Result<CageState> read_cage_state(std::string_view payload);

}  // namespace telemesh
