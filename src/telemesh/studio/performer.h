#pragma once

#include <Eigen/Geometry>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/animation/body_points.h"
#include "telemesh/animation/character.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

struct JointPosition {
  /// As in the performer's own skeleton.
  std::string name;
  Eigen::Vector3f position;
};

/// Anything that the virtual studio can film. Several threads may ask at once, in any order.
class Performer {
 public:
  Performer() = default;
  Performer(const Performer&) = delete;
  Performer& operator=(const Performer&) = delete;
  virtual ~Performer() = default;

  /// Overwrites `mesh` with the performer in the world, reusing its memory.
  virtual void mesh_at(double time_s, Mesh& mesh) const = 0;

  /// In the world. None for a performer without a skeleton.
  [[nodiscard]] virtual std::vector<JointPosition> joints_at(double /*time_s*/) const { return {}; }

  /// In the world. Nothing for a performer that is no rigged human.
  [[nodiscard]] virtual std::optional<BodyPoints> body_at(double /*time_s*/) const { return {}; }

  /// The performance starts again after this long. 0 for one that holds still.
  [[nodiscard]] virtual double duration_s() const = 0;

  /// A promise that the mesh is always closed and faces outward, which makes it quicker to film.
  [[nodiscard]] virtual bool is_solid() const { return false; }
};

using Performers = std::vector<std::shared_ptr<const Performer>>;

/// A character that plays a clip of its skeleton. An empty clip holds the rest pose.
class SkinnedPerformer final : public Performer {
 public:
  /// Throws InputError if the character or the clip has a fault.
  SkinnedPerformer(std::shared_ptr<const Character> character, Clip clip,
                   const Eigen::Affine3f& world_from_performer = Eigen::Affine3f::Identity());

  void mesh_at(double time_s, Mesh& mesh) const override;
  [[nodiscard]] std::vector<JointPosition> joints_at(double time_s) const override;
  [[nodiscard]] std::optional<BodyPoints> body_at(double time_s) const override;
  [[nodiscard]] double duration_s() const override { return clip_.duration_s(); }
  [[nodiscard]] bool is_solid() const override { return is_solid_; }

 private:
  [[nodiscard]] std::vector<Eigen::Affine3f> world_from_joints(double time_s) const;

  std::shared_ptr<const Character> character_;
  Clip clip_;
  Eigen::Affine3f world_from_performer_;
  std::optional<BodyMarkers> markers_;
  bool is_solid_ = false;
};

/// Shows the mesh of a sequence that is nearest in time. Meshes are loaded as they are needed, so
/// memory does not grow with the sequence's length.
class MeshSequencePerformer final : public Performer {
 public:
  /// Gives the mesh with an index below the count. Several threads may call it at once.
  using Loader = std::function<Mesh(std::size_t)>;

  /// Throws InputError for an empty sequence, or a rate that is not positive.
  MeshSequencePerformer(Loader load, std::size_t count, double meshes_per_second,
                        const Eigen::Affine3f& world_from_performer = Eigen::Affine3f::Identity());

  void mesh_at(double time_s, Mesh& mesh) const override;
  [[nodiscard]] double duration_s() const override;

 private:
  Loader load_;
  std::size_t count_;
  double meshes_per_second_;
  Eigen::Affine3f world_from_performer_;
};

}  // namespace telemesh
