#include "telemesh/codec/cage_codec.h"

#include "telemesh/codec/asset.h"
#include "telemesh/codec/vector_bytes.h"

namespace telemesh {
namespace {

constexpr std::string_view kCageMark = "TMSC";
constexpr int kCageStateVersion = 1;

}  // namespace

std::string write_cage(const Mesh& cage) {
  std::string bytes(kCageMark);
  ByteWriter writer(bytes);
  writer.write<std::uint16_t>(cage.positions.size());
  writer.write<std::uint16_t>(cage.triangles.size());
  for (const Eigen::Vector3f& position : cage.positions) write_vector(position, writer);
  for (const Triangle& triangle : cage.triangles) {
    for (const std::uint32_t corner : triangle) writer.write<std::uint16_t>(corner);
  }
  return bytes;
}

Result<Mesh> read_cage(std::string_view bytes) {
  ByteReader reader(bytes);
  bool is_sound = reader.read_bytes(4) == kCageMark;
  Mesh cage;
  cage.positions.resize(reader.read<std::uint16_t>());
  cage.triangles.resize(reader.read<std::uint16_t>());
  for (Eigen::Vector3f& position : cage.positions)
    is_sound &= (position = read_vector(reader)).allFinite();
  for (Triangle& triangle : cage.triangles) {
    for (std::uint32_t& corner : triangle)
      is_sound &= (corner = reader.read<std::uint16_t>()) < cage.positions.size();
  }
  if (!is_sound || reader.has_failed() || cage.positions.size() > kMostCagePoints)
    return Error{"a cage is damaged"};
  return cage;
}

std::string write_cage_message(const CageState& state, MessageHeader header) {
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(kCageStateVersion);
  writer.write_bytes(state.cage);
  writer.write<std::uint16_t>(state.moved.size());
  for (const auto& [point, position] : state.moved) {
    writer.write<std::uint16_t>(point);
    write_vector(position, writer);
  }
  writer.write<std::uint16_t>(state.holders.size());
  for (const auto& [point, editor] : state.holders) {
    writer.write<std::uint16_t>(point);
    writer.write<std::uint32_t>(editor);
  }
  writer.write<std::uint16_t>(state.undoers.size());
  for (const std::uint32_t editor : state.undoers) writer.write<std::uint32_t>(editor);
  header.track = Track::kCage;
  header.is_key = true;
  return write_message(header, payload);
}

Result<CageState> read_cage_state(std::string_view payload) {
  ByteReader reader(payload);
  if (reader.read<std::uint8_t>() > kCageStateVersion)
    return Error{"a cage is of a newer version. Update telemesh"};
  CageState state{std::string(reader.read_bytes(Asset::kNameSize))};
  bool is_finite = true;
  const auto for_each_entry = [&](const auto& read) {
    for (int left = reader.read<std::uint16_t>(); left > 0 && !reader.has_failed(); --left) read();
  };
  for_each_entry([&] {
    Eigen::Vector3f& position = state.moved[reader.read<std::uint16_t>()];
    is_finite &= (position = read_vector(reader)).allFinite();
  });
  for_each_entry([&] {
    std::uint32_t& editor = state.holders[reader.read<std::uint16_t>()];
    editor = reader.read<std::uint32_t>();
  });
  for_each_entry([&] { state.undoers.insert(reader.read<std::uint32_t>()); });
  if (reader.has_failed() || !is_finite) return Error{"a cage's message is damaged"};
  return state;
}

}  // namespace telemesh
