#include "telemesh/io/usdz_package.h"

#include "telemesh/codec/crc32.h"
#include "telemesh/core/bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"

namespace telemesh {

namespace {

constexpr std::size_t kZipLocalHeaderBytes = 30;
constexpr std::size_t kUsdzAlignment = 64;

/// What an entry's header and its line in the directory have in common.
std::string zip_description(std::string_view name, std::string_view bytes) {
  constexpr std::uint16_t kFirstOfJanuary1980 = 0x21;
  std::string fields;
  ByteWriter out(fields);
  // The version that reads it, flags, the method, the time and the date.
  for (const int field : {10, 0, 0, 0, int{kFirstOfJanuary1980}}) out.write<std::uint16_t>(field);
  out.write<std::uint32_t>(crc32_of(bytes));
  out.write<std::uint32_t>(bytes.size());
  out.write<std::uint32_t>(bytes.size());
  out.write<std::uint16_t>(name.size());
  return fields;
}

void add_zip_entry(std::string_view name, std::string_view bytes, OutputFile& package,
                   std::string& directory) {
  // The padding is an extra field, with the tag that OpenUSD gives it.
  constexpr std::uint16_t kPaddingTag = 0x1986;
  const std::string description = zip_description(name, bytes);
  const std::size_t padding =
      -(package.size() + kZipLocalHeaderBytes + name.size() + 4) % kUsdzAlignment;
  std::string header = "PK\3\4" + description;
  ByteWriter out(header);
  out.write<std::uint16_t>(4 + padding);
  out.write_bytes(name);
  out.write<std::uint16_t>(kPaddingTag);
  out.write<std::uint16_t>(padding);
  header.append(padding, '\0');

  ByteWriter line(directory);
  line.write_bytes("PK\1\2");
  line.write<std::uint16_t>(10);
  line.write_bytes(description);
  // No extra field, comment, disk or attributes.
  line.write_bytes(std::string(12, '\0'));
  line.write<std::uint32_t>(package.size());
  line.write_bytes(name);
  package.write(header);
  package.write(bytes);
}

}  // namespace

void check_usdz_size(const OutputSet& files, const std::filesystem::path& path) {
  constexpr std::uint64_t kMostBytesAroundAFile = 1024;
  std::uint64_t bytes = 0;
  for (const OutputSet::Member& member : files.members())
    bytes += member.file.size() + kMostBytesAroundAFile;
  if (bytes < 0xFFFFFFFF && files.members().size() < 0xFFFF) return;
  throw InputError(
      "{} would pass 4 GiB or 65,535 files, the limits of the USDZ format.\nWrite a .usd, choose "
      "fewer "
      "frames with --frames, or make them smaller with --max-triangles.",
      path.string());
}

void pack_usdz(const OutputSet& files, std::string_view layer_name, OutputFile& package) {
  check_usdz_size(files, package.path());
  std::string directory;
  for (const OutputSet::Member& member : files.members()) {
    add_zip_entry(directory.empty() ? layer_name : member.name, read_file(member.file.draft()),
                  package, directory);
  }
  std::string end = "PK\5\6";
  ByteWriter out(end);
  out.write<std::uint32_t>(0);
  out.write<std::uint16_t>(files.members().size());
  out.write<std::uint16_t>(files.members().size());
  out.write<std::uint32_t>(directory.size());
  out.write<std::uint32_t>(package.size());
  out.write<std::uint16_t>(0);
  package.write(directory + end);
}

}  // namespace telemesh
