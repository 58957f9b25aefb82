#include "telemesh/io/ros_bag.h"

#include <lz4frame.h>

#include <map>
#include <memory>
#include <optional>

#include "telemesh/core/bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"

namespace telemesh {
namespace {

constexpr std::string_view kBagMagic = "#ROSBAG V2.0\n";
constexpr std::size_t kLargestBagChunk = 1 << 28;
constexpr std::size_t kLargestBagHeader = 1 << 20;

enum BagOp : std::uint8_t { kBagMessage = 2, kBagHeader = 3, kBagChunk = 5, kBagConnection = 7 };

/// A record's header is a list of name=value.
std::string_view bag_field(std::string_view header, std::string_view name) {
  for (ByteReader fields(header); !fields.rest().empty();) {
    const std::string_view field = fields.read_block();
    if (field.starts_with(name) && field.substr(name.size()).starts_with('=')) {
      return field.substr(name.size() + 1);
    }
  }
  return {};
}

template <typename T>
T bag_number(std::string_view header, std::string_view name) {
  return ByteReader(bag_field(header, name)).read<T>();
}

struct BagRecord {
  std::string header;
  std::uint64_t data_at = 0;
  /// May reach beyond the end of the file.
  std::uint64_t data_size = 0;
};

std::optional<BagRecord> bag_record_at(const InputFile& file, std::uint64_t at) {
  const std::size_t size = ByteReader(file.read(at, 4)).read<std::uint32_t>();
  if (size == 0 || size > kLargestBagHeader || at + size + 8 > file.size()) return std::nullopt;
  BagRecord record{file.read(at + 4, size), at + size + 8,
                   ByteReader(file.read(at + 4 + size, 4)).read<std::uint32_t>()};
  // A chunk's size is filled in when it is finished.
  if (record.data_size == 0 && bag_number<std::uint8_t>(record.header, "op") == kBagChunk) {
    record.data_size = file.size() - record.data_at;
  }
  return record;
}

/// As much as can be had. Nothing if a checksum says that it is wrong.
std::string unpack_lz4_frame(std::string_view packed) {
  LZ4F_dctx* made = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&made, LZ4F_VERSION)) != 0)
    throw std::bad_alloc();
  const std::unique_ptr<LZ4F_dctx, decltype(&LZ4F_freeDecompressionContext)> context(
      made, LZ4F_freeDecompressionContext);
  constexpr std::size_t kPiece = 1 << 20;
  std::string plain;
  while (plain.size() < kLargestBagChunk) {
    const std::size_t done = plain.size();
    plain.resize(done + kPiece);
    std::size_t written = kPiece;
    std::size_t taken = packed.size();
    const std::size_t wanted =
        LZ4F_decompress(made, plain.data() + done, &written, packed.data(), &taken, nullptr);
    if (LZ4F_isError(wanted) != 0) return {};
    plain.resize(done + written);
    packed.remove_prefix(taken);
    if (wanted == 0 || written + taken == 0) break;
  }
  return plain;
}

std::string unpack_bag_chunk(const InputFile& file, const BagRecord& chunk) {
  const std::string_view compression = bag_field(chunk.header, "compression");
  std::string data = file.read(chunk.data_at, std::min(chunk.data_size, kLargestBagChunk));
  if (compression == "lz4") {
    data = unpack_lz4_frame(data);
  } else if (compression != "none") {
    throw InputError("{} is compressed with \"{}\".\nRun \"rosbag decompress\" on it first.",
                     file.path().string(), printable(compression, 20));
  }
  // A chunk whose size is damaged, or was never filled in, reaches to the file's end or beyond.
  if (data.size() >= kLargestBagChunk && chunk.data_at + chunk.data_size < file.size()) {
    throw InputError(
        "{} has a chunk of {} MiB or more.\nRun \"rosbag filter\" on it, which writes small ones.",
        file.path().string(), kLargestBagChunk >> 20);
  }
  return data;
}

/// Returns whether the chunk was whole.
bool scan_bag_chunk(std::string_view chunk, std::uint64_t chunk_at,
                    std::map<std::uint32_t, std::string>& topics,
                    FunctionRef<void(const BagMessage&)> visit) {
  for (ByteReader records(chunk); !records.rest().empty();) {
    const std::string_view header = records.read_block();
    const std::string_view data = records.read_block();
    if (records.has_failed()) return false;
    const auto op = bag_number<std::uint8_t>(header, "op");
    std::string& topic = topics[bag_number<std::uint32_t>(header, "conn")];
    if (op == kBagConnection) topic = bag_field(header, "topic");
    if (op != kBagMessage) continue;
    ByteReader time(bag_field(header, "time"));
    const std::int64_t seconds = time.read<std::uint32_t>();
    visit({topic,
           seconds * 1'000'000 + time.read<std::uint32_t>() / 1000,
           data,
           {chunk_at, static_cast<std::size_t>(data.data() - chunk.data()), data.size()}});
  }
  return !chunk.empty();
}

}  // namespace

BagState scan_bag(const InputFile& file, FunctionRef<void(const BagMessage&)> visit) {
  if (file.read(0, kBagMagic.size()) != kBagMagic) {
    throw InputError("{} is {}.\nGive a file that the RealSense Viewer or SDK recorded.",
                     file.path().string(), file.size() == 0 ? "empty" : "not a ROS 1 bag");
  }
  BagState state;
  std::map<std::uint32_t, std::string> topics;
  for (std::uint64_t at = kBagMagic.size(); at < file.size();) {
    const std::optional<BagRecord> record = bag_record_at(file, at);
    const std::uint64_t end = record ? record->data_at + record->data_size : file.size() + 1;
    if (end > file.size()) state.is_cut_off = true;
    if (!record) break;
    const auto op = bag_number<std::uint8_t>(record->header, "op");
    if (op == kBagHeader) {
      const auto index_at = bag_number<std::uint64_t>(record->header, "index_pos");
      if (index_at == 0 || index_at > file.size()) state.is_cut_off = true;
    } else if (op == kBagChunk) {
      const bool is_whole = scan_bag_chunk(unpack_bag_chunk(file, *record), at, topics, visit);
      if (!is_whole && end < file.size()) ++state.damaged_chunks;
    }
    at = end;
  }
  return state;
}

std::string read_bag_message(const InputFile& file, const BagPlace& place) {
  const std::optional<BagRecord> record = bag_record_at(file, place.chunk);
  const std::string chunk = record ? unpack_bag_chunk(file, *record) : "";
  return chunk.substr(std::min(place.offset, chunk.size()), place.size);
}

}  // namespace telemesh
