#include "telemesh/io/recording.h"

#include <algorithm>
#include <map>

#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/core/bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"

namespace telemesh {
namespace {

/// Chooses one message for each of a performer's frames.
class FrameChooser {
 public:
  void offer(const TmvEntry& entry, std::vector<TmvEntry>& frames) {
    const MessageHeader& header = entry.header;
    const std::uint64_t before = std::exchange(last_offsets_[header.track], entry.offset);
    if (frames.empty()) {
      if (header.is_key) frames.push_back(entry);
      return;
    }
    const MessageHeader& last = frames.back().header;
    if (header.number > last.number) {
      if (header.is_key || before == frames.back().offset) frames.push_back(entry);
    } else if (header.number == last.number && header.track < last.track) {
      const bool goes_on = last.track == Track::kPose && frames.size() > 1 &&
                           before == frames[frames.size() - 2].offset;
      if (header.is_key || goes_on) frames.back() = entry;
    }
  }

 private:
  std::map<Track, std::uint64_t> last_offsets_;
};

/// A sender's pieces of one asset lie in a row. Copies that lack a piece are left out.
std::map<std::string, std::vector<TmvEntry>> index_named_assets(std::span<const TmvEntry> entries,
                                                                const InputFile& file) {
  struct Begun {
    std::string name;
    std::size_t whole_size = 0;
    std::vector<TmvEntry> pieces;
  };
  std::map<std::uint32_t, Begun> begun;
  std::map<std::string, std::vector<TmvEntry>> whole;
  for (const TmvEntry& entry : entries) {
    if (entry.header.track != Track::kNamedAsset) continue;
    Begun& asset = begun[entry.header.sender];
    if (entry.header.is_key) {
      const std::string start =
          file.read(entry.offset + MessageHeader::kSize, Asset::kNameSize + 4);
      ByteReader reader(start);
      asset = {std::string(reader.read_bytes(Asset::kNameSize)), reader.read<std::uint32_t>(), {}};
    }
    asset.pieces.push_back(entry);
    if (asset.pieces.size() == (asset.whole_size + Asset::kPieceSize - 1) / Asset::kPieceSize)
      whole[asset.name] = asset.pieces;
  }
  return whole;
}

}  // namespace

bool is_recording(const std::filesystem::path& path) { return extension_of(path) == ".tmv"; }

Result<TmvIndex> index_tmv_file(const InputFile& file) {
  std::string block;
  return index_tmv(file.size(), [&](std::uint64_t offset, std::size_t count) {
    block = file.read(offset, count);
    return std::string_view(block);
  });
}

Recording::Recording(const std::filesystem::path& path, std::filesystem::path source)
    : file_(path), source_(std::move(source)) {
  const Result<TmvIndex> index = index_tmv_file(file_);
  if (!index) throw InputError("{} {}", name(), index.error().message);
  if (!index->problem.empty()) problem_ = name() + " " + index->problem;

  std::vector<RecordedPerformer> all;
  std::map<std::uint32_t, std::pair<std::size_t, FrameChooser>> by_sender;
  std::map<std::uint32_t, std::size_t> last_assets;
  std::map<std::uint32_t, std::vector<TmvEntry>> models;
  for (const TmvEntry& entry : index->entries) {
    const MessageHeader& header = entry.header;
    const auto [found, is_new] = by_sender.try_emplace(header.sender, all.size(), FrameChooser());
    if (is_new) all.emplace_back().sender = header.sender;
    RecordedPerformer& performer = all[found->second.first];
    if (is_mesh_track(header.track) || is_spectral_track(header.track) ||
        header.track == Track::kPose) {
      found->second.second.offer(entry, performer.frames);
    } else if (header.track == Track::kModel) {
      (header.is_key ? models[header.sender] : performer.model_parts).push_back(entry);
    } else if (header.track == Track::kGraph || header.track == Track::kMatrix) {
      (header.track == Track::kGraph ? performer.graph : performer.matrix) = entry;
    } else if (header.track == Track::kAudio) {
      performer.sound.push_back(entry);
    } else if (header.track == Track::kSkeleton) {
      performer.skeletons.push_back(entry);
    } else if (header.track == Track::kAsset) {
      if (header.is_key) {
        last_assets[header.sender] = assets_.size();
        assets_.emplace_back();
      }
      assets_[last_assets[header.sender]].push_back(entry);
    } else if (header.track == Track::kPerformer && !header.is_last) {
      read_card(entry, performer.card);
      performer.has_card = true;
    }
  }
  named_assets_ = index_named_assets(index->entries, file_);
  for (RecordedPerformer& performer : all) {
    find_stored_meshes(performer);
    if (performer.frames.empty()) {
      FrameChooser chooser;
      for (const TmvEntry& entry : models[performer.sender]) chooser.offer(entry, performer.frames);
      if (performer.is_model() && !performer.has_card) performer.card.name = path.stem().string();
    }
    if (performer.frames.empty() && !performer.card.avatar.empty()) {
      FrameChooser chooser;
      for (const TmvEntry& entry : performer.skeletons) chooser.offer(entry, performer.frames);
      performer.skeletons = performer.frames;
    }
    if (!performer.frames.empty()) {
      performers_.push_back(std::move(performer));
    } else if (!performer.sound.empty()) {
      voices_.push_back(std::move(performer));
    }
  }
  if (performers_.empty()) {
    throw InputError("{} holds no whole frame{}.\nRecord it, or copy it, again.", name(),
                     problem_.empty() ? "" : ": it is cut off or damaged");
  }
}

std::size_t RecordedPerformer::stored_meshes_for(const TmvEntry& frame) const {
  const auto later =
      std::ranges::lower_bound(stored_meshes, frame.offset, {}, &StoredMeshEntry::offset);
  return std::min(std::max<std::size_t>(later - stored_meshes.begin(), 1), stored_meshes.size());
}

void Recording::find_stored_meshes(RecordedPerformer& performer) const {
  // A piece has the name, the whole size, its offset and its own size before its bytes.
  constexpr std::size_t kPieceHead = MessageHeader::kSize + Asset::kNameSize + 12;
  if (performer.frames.empty()) return;
  for (const auto& [asset_name, pieces] : named_assets_) {
    const TmvEntry& first = pieces[0];
    if (first.header.sender == performer.sender && first.size() > kPieceHead + 4 &&
        is_stored_mesh(file_.read(first.offset + kPieceHead, 4))) {
      performer.stored_meshes.push_back({asset_name, first.offset});
    }
  }
  std::ranges::sort(performer.stored_meshes, {}, &RecordedPerformer::StoredMeshEntry::offset);
}

void Recording::read_card(const TmvEntry& entry, PerformerCard& card) {
  try {
    card = value_or_throw(read_performer_card(read_payload(entry)), name());
  } catch (const InputError& error) {
    if (problem_.empty()) problem_ = error.what();
  }
}

Result<Asset> Recording::join_pieces(const std::vector<TmvEntry>& pieces) const {
  std::vector<std::string> payloads;
  for (std::size_t i = 0, bytes = 0; i < pieces.size() && bytes < 2 * Asset::kLargest; ++i) {
    bytes += payloads.emplace_back(read_payload(pieces[i])).size();
  }
  return join_asset({payloads.begin(), payloads.end()});
}

Asset Recording::read_named_asset(const std::string& asset_name) const {
  const auto found = named_assets_.find(asset_name);
  if (found != named_assets_.end()) {
    if (Result<Asset> asset = join_pieces(found->second)) return *std::move(asset);
  }
  throw InputError(
      "{}: a mesh or an image that its frames need is {}.\nRecord it, or copy it, again.", name(),
      found == named_assets_.end() ? "missing" : "damaged");
}

Asset Recording::read_asset(const std::string& asset_name) const {
  std::string fault = "the character is missing";
  for (const std::vector<TmvEntry>& pieces : assets_) {
    if (!read_payload(pieces[0]).starts_with(asset_name)) continue;
    Result<Asset> asset = join_pieces(pieces);
    if (asset) return *std::move(asset);
    fault = asset.error().message;
  }
  throw InputError("{}: {}.\nRecord it again, or play it with --avatar CHARACTER.", name(), fault);
}

std::string Recording::read_payload(const TmvEntry& entry) const {
  std::string bytes = file_.read(entry.offset, entry.size());
  if (!read_message(bytes)) {
    throw InputError("{} is damaged in the message at byte {} ({} {}). Copy it again.", name(),
                     entry.offset, name_of(entry.header.track), entry.header.number);
  }
  return bytes.erase(0, MessageHeader::kSize);
}

}  // namespace telemesh
