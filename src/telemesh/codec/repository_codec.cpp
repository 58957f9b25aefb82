#include "telemesh/codec/repository_codec.h"

#include "telemesh/codec/asset.h"
#include "telemesh/codec/crc32.h"
#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/core/bytes.h"
#include "telemesh/deformation/skeleton_gate.h"

namespace telemesh {

namespace {

constexpr std::string_view kRepositoryMagic = "TMPR";
constexpr std::uint32_t kRepositoryVersion = 1;

void write_saved_person(const SavedPerson& person, ByteWriter& writer) {
  for (const auto measure : Physique::measures())
    writer.write<float>(person.likeness.physique.*measure);
  writer.write<std::uint8_t>(person.likeness.colors ? 1 : 0);
  for (const Rgb& color : person.likeness.colors.value_or(Likeness::Colors{})) {
    for (const std::uint8_t channel : color) writer.write<std::uint8_t>(channel);
  }
  writer.write<std::uint32_t>(person.meshes.size());
  for (const auto& [uses, bytes] : person.meshes) {
    writer.write<std::uint64_t>(uses);
    writer.write_block(bytes);
  }
}

std::optional<SavedPerson> read_saved_person(ByteReader& reader) {
  SavedPerson person;
  for (const auto measure : Physique::measures())
    person.likeness.physique.*measure = reader.read<float>();
  const bool has_colors = reader.read<std::uint8_t>() != 0;
  Likeness::Colors colors;
  for (Rgb& color : colors) {
    for (std::uint8_t& channel : color) channel = reader.read<std::uint8_t>();
  }
  if (has_colors) person.likeness.colors = colors;
  for (auto left = reader.read<std::uint32_t>(); left > 0; --left) {
    const auto uses = reader.read<std::uint64_t>();
    const std::string_view bytes = reader.read_block();
    if (bytes.size() > Asset::kLargest || !decode_stored_mesh_head(bytes)) return std::nullopt;
    person.meshes.push_back({uses, std::string(bytes)});
  }
  if (reader.has_failed() || !is_humanly_possible(person.likeness.physique, {}))
    return std::nullopt;
  return person;
}

}  // namespace

std::string encode_repositories(std::span<const SavedPerson> people) {
  std::string bytes(kRepositoryMagic);
  ByteWriter writer(bytes);
  writer.write<std::uint32_t>(kRepositoryVersion);
  writer.write<std::uint32_t>(people.size());
  for (const SavedPerson& person : people) write_saved_person(person, writer);
  writer.write<std::uint32_t>(crc32_of(bytes));
  return bytes;
}

Result<std::vector<SavedPerson>> decode_repositories(std::string_view bytes) {
  const Error damaged{"is cut off or damaged"};
  ByteReader reader(bytes);
  if (reader.read_bytes(kRepositoryMagic.size()) != kRepositoryMagic)
    return Error{"is not a pose repository"};
  const auto version = reader.read<std::uint32_t>();
  const auto count = reader.read<std::uint32_t>();
  if (reader.has_failed()) return damaged;
  const std::size_t checked = bytes.size() - sizeof(std::uint32_t);
  if (ByteReader(bytes.substr(checked)).read<std::uint32_t>() != crc32_of(bytes.substr(0, checked)))
    return damaged;
  if (version != kRepositoryVersion) return Error{"is from a newer telemesh"};
  std::vector<SavedPerson> people;
  while (people.size() < count) {
    std::optional<SavedPerson> person = read_saved_person(reader);
    if (!person) return damaged;
    people.push_back(*std::move(person));
  }
  return people;
}

}  // namespace telemesh
