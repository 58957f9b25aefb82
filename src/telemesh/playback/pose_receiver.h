#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/codec/asset.h"
#include "telemesh/deformation/pose_repository.h"

namespace telemesh {

/// A stored mesh as a graphics card wants it. It never changes, so upload it once for each name.
struct PoseMesh {
  /// That of its Asset.
  std::string name;
  std::vector<Triangle> triangles;
  /// One for each vertex, and (0, 0) is the top left corner. Empty if it has no colour.
  std::vector<Eigen::Vector2f> uvs;
  /// A JPEG in sRGB, with the light in it. Empty if it has no colour.
  std::string texture;
};

/// A stored mesh in this frame's pose.
struct PoseLayer {
  std::shared_ptr<const PoseMesh> mesh;
  /// In the sender's world.
  std::vector<Eigen::Vector3f> positions;
  std::vector<Eigen::Vector3f> normals;
};

/// What to draw of one person.
struct PoseFigure {
  int person = 0;
  PoseLayer shown;
  /// During a switch, the mesh before. The two are drawn onto one surface, so that only their
  /// colours are left to mix: give `shown` the share `fade` of the pixels, and this the rest.
  std::optional<PoseLayer> leaving;
  /// From 0 to 1.
  float fade = 1;
  /// The distortion score of `shown`.
  float score = 0;
  /// The skeleton is lost or wild, or no mesh can take it, so this is the last good pose.
  bool is_held = false;
};

struct PoseReceiverOptions {
  /// For each person. A live viewer should set `search_budget_ms`.
  RepositoryOptions repository = {};
  /// How long a switch of meshes takes.
  std::int64_t fade_us = 300'000;
  /// How long someone stays whose skeleton is lost.
  std::int64_t hold_us = 2'000'000;
};

/// The receiver of one sender's poses (Raghuraman and Prabhakaran 2015): stored meshes and
/// skeletons in, figures out. It keeps a repository for each person.
class PoseReceiver {
 public:
  /// Beyond this many, the repository of whoever has been away longest is dropped.
  static constexpr std::size_t kMostPeople = 16;

  explicit PoseReceiver(PoseReceiverOptions options = {});
  PoseReceiver(PoseReceiver&&) noexcept;
  PoseReceiver& operator=(PoseReceiver&&) noexcept;
  ~PoseReceiver();

  /// A whole stored mesh. One that it holds already is passed over. Safe on untrusted bytes.
  Status add_mesh(const Asset& asset);

  /// The people of the pose track at `time_us`, the time that is played, as bodies_between() gives
  /// them. Call it for each picture, also with no bodies. Time that goes back, or far on, is a cut.
  /// Someone of whom no mesh has come has no figure. The result is valid until the next call.
  std::span<const PoseFigure> show(std::span<const TrackedBody> bodies, std::int64_t time_us);

  /// The names of the meshes that it holds.
  [[nodiscard]] std::vector<std::string> held() const;

  /// The names of those that it dropped since the last call. Tell the sender, and free their
  /// textures once no figure has them.
  std::vector<std::string> take_pruned();

 private:
  class Person;

  PoseReceiverOptions options_;
  std::map<int, std::unique_ptr<Person>> people_;
  std::vector<PoseFigure> figures_;
  std::vector<std::string> pruned_;
  std::uint64_t turn_ = 0;
};

}  // namespace telemesh
