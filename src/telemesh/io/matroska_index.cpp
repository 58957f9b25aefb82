#include "telemesh/io/matroska_index.h"

#include <algorithm>
#include <bit>

#include "telemesh/core/input_error.h"
#include "telemesh/io/ebml.h"

namespace telemesh {
namespace {

constexpr std::array kEbmlContainers = {
    kEbmlSegment,      kEbmlInfo, kEbmlTracks, kEbmlTrackEntry, kEbmlVideo,   kEbmlAttachments,
    kEbmlAttachedFile, kEbmlTags, kEbmlTag,    kEbmlSimpleTag,  kEbmlCluster, kEbmlBlockGroup};
constexpr std::string_view kClusterMark = "\x1F\x43\xB6\x75";
constexpr std::size_t kLargestEbmlValue = 1 << 22;

std::uint64_t big_endian_value(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
  return value;
}

/// EBML's integer of one to eight bytes.
struct EbmlNumber {
  std::uint64_t marked = 0;
  int length = 0;

  /// Of length 0 if `rest` does not start with one.
  static EbmlNumber take(std::string_view& rest) {
    if (rest.empty() || rest[0] == 0) return {};
    const int length = std::countl_zero(static_cast<unsigned char>(rest[0])) + 1;
    if (std::ssize(rest) < length) return {};
    const std::uint64_t marked = big_endian_value(rest.substr(0, length));
    rest.remove_prefix(length);
    return {marked, length};
  }

  [[nodiscard]] std::uint64_t mask() const { return (std::uint64_t{1} << 7 * length) - 1; }
  [[nodiscard]] std::uint64_t value() const { return marked & mask(); }
};

class MatroskaWalk {
 public:
  explicit MatroskaWalk(const InputFile& file) : file_(&file) {}

  MatroskaIndex run() && {
    for (std::uint64_t at = 0; at < file_->size();) at = visit(at);
    return std::move(index_);
  }

 private:
  /// Returns where the next element starts. A container is entered by going on behind its header.
  std::uint64_t visit(std::uint64_t at) {
    const std::string head = file_->read(at, 32);
    std::string_view rest = head;
    const EbmlNumber id = EbmlNumber::take(rest);
    const EbmlNumber size = EbmlNumber::take(rest);
    if (id.length == 0 || id.length > 4 || size.length == 0) return skip_damage(at);
    const std::uint64_t start = at + id.length + size.length;
    const bool fits = size.value() <= file_->size() - start;
    if (std::ranges::count(kEbmlContainers, id.marked) > 0) {
      if (!fits && size.value() != size.mask()) index_.is_cut_off = true;
      if (id.marked == kEbmlTrackEntry) index_.tracks.emplace_back();
      if (id.marked == kEbmlSegment) index_.has_size = size.value() != size.mask();
      if (id.marked == kEbmlCluster) {
        cluster_offset_ = at;
        cluster_end_ = size.value() == size.mask() ? file_->size() : start + size.value();
      }
      if (id.marked == kEbmlSimpleTag || id.marked == kEbmlAttachedFile) name_ = value_ = "";
      return start;
    }
    if (!fits || (at < cluster_end_ && start + size.value() > cluster_end_)) return skip_damage(at);
    if (id.marked == kEbmlBlock || id.marked == kEbmlSimpleBlock) {
      add_block(rest, start, size.value());
    } else if (size.value() <= kLargestEbmlValue) {
      store(id.marked, file_->read(start, size.value()));
    }
    return start + size.value();
  }

  std::uint64_t skip_damage(std::uint64_t at) {
    constexpr std::size_t kPiece = 1 << 16;
    cluster_end_ = 0;
    for (std::uint64_t from = at + 1; from < file_->size(); from += kPiece) {
      const std::size_t found = file_->read(from, kPiece + 3).find(kClusterMark);
      if (found == std::string::npos) continue;
      if (!index_.damage_at) index_.damage_at = at;
      return from + found;
    }
    index_.is_cut_off = true;
    return file_->size();
  }

  void add_block(std::string_view head, std::uint64_t start, std::uint64_t size) {
    const EbmlNumber number = EbmlNumber::take(head);
    const std::uint64_t header = number.length + 3U;
    const auto track = std::ranges::find(index_.tracks, number.value(), &MatroskaTrack::number);
    if (track == index_.tracks.end() || head.size() < 3 || size <= header || (head[2] & 6) != 0)
      return;
    const double ticks =
        cluster_ticks_ + static_cast<std::int16_t>(big_endian_value(head.substr(0, 2)));
    const double time_us = ticks * tick_ns_ / 1000;
    if (std::abs(time_us) > 4e15) return;
    track->blocks.push_back(
        {std::llround(time_us), start + header, size - header, cluster_offset_, cluster_end_});
  }

  void store(std::uint64_t id, const std::string& bytes) {
    const std::string text = bytes.substr(0, bytes.find('\0'));
    const std::uint64_t number = bytes.size() <= 8 ? big_endian_value(bytes) : 0;
    if (id == kEbmlTimestampScale) tick_ns_ = static_cast<double>(number);
    if (id == kEbmlClusterTime) cluster_ticks_ = static_cast<double>(number);
    // A name and its value may come in either order.
    if (id == kEbmlTagName || id == kEbmlFileName) name_ = text;
    if (id == kEbmlTagString || id == kEbmlFileData) value_ = id == kEbmlFileData ? bytes : text;
    if (id == kEbmlTagName || id == kEbmlTagString) index_.tags[name_] = value_;
    if (id == kEbmlFileName || id == kEbmlFileData) index_.attachments[name_] = value_;
    if (index_.tracks.empty() || cluster_end_ > 0) return;

    MatroskaTrack& track = index_.tracks.back();
    const int pixels = static_cast<int>(std::min<std::uint64_t>(number, 1 << 20));
    if (id == kEbmlTrackNumber) track.number = number;
    if (id == kEbmlTrackName) track.name = text;
    if (id == kEbmlPixelWidth) track.width = pixels;
    if (id == kEbmlPixelHeight) track.height = pixels;
    if (id == kEbmlFourCc) track.fourcc = text;
    if (id == kEbmlCodecId && track.fourcc.empty())
      track.fourcc = text == "V_MJPEG" ? "MJPG" : text;
    // The private data of such a track is a BITMAPINFOHEADER.
    if (id == kEbmlCodecPrivate && bytes.size() >= 40 &&
        (track.fourcc.empty() || track.fourcc == "V_MS/VFW/FOURCC")) {
      track.fourcc = bytes.substr(16, 4);
    }
  }

  const InputFile* file_;
  MatroskaIndex index_;
  double tick_ns_ = 1e6;
  double cluster_ticks_ = 0;
  std::uint64_t cluster_offset_ = 0;
  std::uint64_t cluster_end_ = 0;
  std::string name_;
  std::string value_;
};

}  // namespace

MatroskaIndex index_matroska(const InputFile& file) {
  if (file.read(0, 4) != "\x1A\x45\xDF\xA3") {
    throw InputError("{} is {}.\nCopy it again from the recorder.", file.path().string(),
                     file.size() == 0 ? "empty" : "not a Matroska file");
  }
  return MatroskaWalk(file).run();
}

}  // namespace telemesh
