#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "telemesh/codec/asset.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/formats/tmv.h"
#include "telemesh/io/input_file.h"

namespace telemesh {

bool is_recording(const std::filesystem::path& path);

Result<TmvIndex> index_tmv_file(const InputFile& file);

struct RecordedPerformer {
  std::uint32_t sender = 0;
  PerformerCard card;
  /// One for each frame, from the best track that has it. Never empty. The first is a key, and one
  /// that is not goes on from the one before it.
  std::vector<TmvEntry> frames;
  std::vector<TmvEntry> sound;
  /// Likewise. For an avatar, these are the frames too.
  std::vector<TmvEntry> skeletons;
  /// The messages that go on with a model too large for one.
  std::vector<TmvEntry> model_parts;
  struct StoredMeshEntry {
    std::string name;
    /// Of its first piece.
    std::uint64_t offset = 0;
  };
  /// What its frames of the pose track wear, in the order of the file. Such frames may take turns
  /// with those of mesh tracks.
  std::vector<StoredMeshEntry> stored_meshes;
  /// Without one, as a lone model is stored, `card` has only the file's name.
  bool has_card = false;
  /// The messages that make its frames a motion graph, and that show how they were matched.
  std::optional<TmvEntry> graph = {};
  std::optional<TmvEntry> matrix = {};

  /// Whether any of its frames is a captured mesh.
  [[nodiscard]] bool has_meshes() const {
    return std::ranges::any_of(
        frames, [](const TmvEntry& entry) { return is_mesh_track(entry.header.track); });
  }

  /// Whether it is a deforming object, whose frames are coefficients.
  [[nodiscard]] bool is_spectral() const {
    return !frames.empty() && is_spectral_track(frames[0].header.track);
  }

  /// Whether its frames decode to models, as those of a deforming object do too.
  [[nodiscard]] bool is_model() const {
    return is_spectral() || (!frames.empty() && frames[0].header.track == Track::kModel);
  }

  /// How many of the stored meshes a frame may wear: those before it, and always the first.
  [[nodiscard]] std::size_t stored_meshes_for(const TmvEntry& frame) const;
  /// A single model. It stays on the stage for as long as anything plays.
  [[nodiscard]] bool is_still() const { return is_model() && frames.size() == 1; }

  /// Whether it has no meshes, and its skeletons wear the card's character.
  [[nodiscard]] bool is_avatar() const {
    return !frames.empty() && frames[0].header.track == Track::kSkeleton;
  }
};

/// A .tmv file, by performer. Several threads may read at once.
class Recording {
 public:
  /// Throws InputError if the file holds no whole frame. Messages name its `source`, if it has one.
  explicit Recording(const std::filesystem::path& path, std::filesystem::path source = {});

  [[nodiscard]] const InputFile& file() const { return file_; }
  [[nodiscard]] std::string name() const {
    return (source_.empty() ? file_.path() : source_).string();
  }

  /// Those who have frames, in the order in which they come. Never empty.
  [[nodiscard]] std::span<const RecordedPerformer> performers() const { return performers_; }

  /// Those who only speak. They have no frames.
  [[nodiscard]] std::span<const RecordedPerformer> voices() const { return voices_; }

  /// The first fault that the headers show, as a sentence. Empty if there is none.
  [[nodiscard]] const std::string& problem() const { return problem_; }

  /// Throws InputError if it is damaged.
  [[nodiscard]] std::string read_payload(const TmvEntry& entry) const;

  /// Throws InputError if it is missing or damaged.
  [[nodiscard]] Asset read_asset(const std::string& asset_name) const;

  [[nodiscard]] bool has_named_asset(const std::string& asset_name) const {
    return named_assets_.contains(asset_name);
  }

  /// Throws InputError if it is missing or damaged.
  [[nodiscard]] Asset read_named_asset(const std::string& asset_name) const;

 private:
  void read_card(const TmvEntry& entry, PerformerCard& card);
  void find_stored_meshes(RecordedPerformer& performer) const;
  [[nodiscard]] Result<Asset> join_pieces(const std::vector<TmvEntry>& pieces) const;

  InputFile file_;
  std::filesystem::path source_;
  std::vector<RecordedPerformer> performers_;
  std::vector<RecordedPerformer> voices_;
  /// The pieces of each asset that a sender began, in order.
  std::vector<std::vector<TmvEntry>> assets_;
  /// Likewise, by name. The last whole copy of each.
  std::map<std::string, std::vector<TmvEntry>> named_assets_;
  std::string problem_;
};

}  // namespace telemesh
