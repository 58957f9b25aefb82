#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/animation/model.h"

namespace telemesh {

/// What a corner or a point looks like, in whole steps: two texture coordinates, and then red,
/// green, blue and opacity.
using CornerLook = std::array<std::int32_t, 6>;

/// The inverse of a half-edge collapse: one more vertex, which leaves the others where they are.
/// Corner c of triangle t is numbered 3 t + c.
struct VertexSplit {
  struct MovedCorner {
    std::uint32_t corner;
    CornerLook look;
  };
  /// Its corners are the new vertex, and then the parent and the third in either order.
  struct NewTriangle {
    std::uint32_t third = 0;
    bool is_parent_second = false;
    /// At the new vertex, the parent and the third.
    std::array<CornerLook, 3> looks = {};
    std::uint16_t material = 0;

    [[nodiscard]] std::pair<std::uint32_t, bool> rank() const { return {third, is_parent_second}; }
  };

  /// The vertex that it comes out of. That of the first is itself.
  std::uint32_t parent = 0;
  /// In whole steps.
  Eigen::Vector3i point = Eigen::Vector3i::Zero();
  /// Those of the parent's corners that go to the new vertex.
  std::vector<MovedCorner> moved = {};
  /// In the order of their rank.
  std::vector<NewTriangle> triangles = {};
  /// In a cloud of points.
  CornerLook look = {};
};

/// What holds at all levels of a progressive model.
struct ProgressiveLayout {
  /// A position is origin + step * point.
  Eigen::Vector3f origin = Eigen::Vector3f::Zero();
  float step = 1;
  bool is_cloud = false;
  bool has_uvs = false;
  bool has_colors = false;

  static constexpr float kUvSteps = 8192;
};

/// A mesh or a cloud that grows from one vertex (Hoppe 1996, with the half contractions of Zhang et
/// al. 2013). Its first n vertices are a whole model, for every n.
class ProgressiveModel {
 public:
  /// One of the earlier vertices whose mean stands for a vertex.
  struct Support {
    std::uint32_t vertex;
    /// Out of kWholeWeight, which those of a vertex sum to.
    std::int32_t whole_weight;

    [[nodiscard]] float weight() const { return static_cast<float>(whole_weight) / kWholeWeight; }
  };
  static constexpr int kWeightBits = 10;
  static constexpr std::int32_t kWholeWeight = 1 << kWeightBits;

  explicit ProgressiveModel(const ProgressiveLayout& layout = {}) : layout_(layout) {}

  /// Its indices must be in range, and its moved corners the parent's.
  void add(const VertexSplit& split);

  [[nodiscard]] const ProgressiveLayout& layout() const { return layout_; }
  [[nodiscard]] std::size_t size() const { return positions_.size(); }
  [[nodiscard]] std::span<const Eigen::Vector3f> positions() const { return positions_; }
  [[nodiscard]] const Eigen::Vector3i& point(std::uint32_t vertex) const { return points_[vertex]; }

  /// Its neighbours when it came. The weights are not negative, and sum to 1. The first vertex has
  /// none.
  [[nodiscard]] std::span<const Support> supports(std::size_t vertex) const {
    return std::span(supports_).subspan(ends_[vertex].supports,
                                        ends_[vertex + 1].supports - ends_[vertex].supports);
  }

  /// Of the first `count` vertices, without materials and images.
  [[nodiscard]] Model model_of(std::size_t count) const;

  // As things stand after the last split.
  [[nodiscard]] std::span<const std::uint32_t> corners_at(std::uint32_t vertex) const {
    return corners_at_[vertex];
  }
  [[nodiscard]] std::uint32_t vertex_of(std::uint32_t corner) const {
    return wedges_[corners_[corner]].vertex;
  }
  [[nodiscard]] const CornerLook& look_of(std::uint32_t corner) const {
    return wedges_[corners_[corner]].look;
  }
  [[nodiscard]] std::uint16_t material_of(std::uint32_t corner) const {
    return materials_[corner / 3];
  }
  /// The last few that a vertex has had, the newest first.
  [[nodiscard]] std::vector<CornerLook> looks_at(std::uint32_t vertex) const;
  /// The vertices that share a triangle with it, in rising order.
  [[nodiscard]] std::vector<std::uint32_t> ring_of(std::uint32_t vertex) const;
  /// How many corners have been made or moved.
  [[nodiscard]] std::size_t change_count() const { return changes_.size(); }

 private:
  static constexpr std::uint32_t kNoWedge = 0xFFFFFFFF;

  struct Wedge {
    std::uint32_t vertex;
    /// The one before it at the same vertex.
    std::uint32_t older;
    CornerLook look;
  };
  struct Change {
    std::uint32_t corner;
    std::uint32_t wedge;
  };
  struct Ends {
    std::uint32_t wedges = 0;
    std::uint32_t triangles = 0;
    std::uint32_t changes = 0;
    std::uint32_t supports = 0;
  };

  std::uint32_t wedge_for(std::uint32_t vertex, const CornerLook& look);
  void set_corner(std::uint32_t corner, std::uint32_t vertex, const CornerLook& look);
  void keep_nearest(std::uint32_t vertex, std::size_t count,
                    std::vector<std::uint32_t>& others) const;
  std::vector<std::uint32_t> link_point(std::uint32_t vertex, std::uint32_t parent);
  void add_supports(std::uint32_t vertex, std::uint32_t parent);

  ProgressiveLayout layout_;
  std::vector<Eigen::Vector3i> points_;
  std::vector<Eigen::Vector3f> positions_;
  std::vector<Wedge> wedges_;
  std::vector<std::uint16_t> materials_;
  std::vector<Change> changes_;
  std::vector<Support> supports_;
  /// The sizes of those before each vertex, and after the last.
  std::vector<Ends> ends_ = {Ends{}};
  std::vector<std::uint32_t> corners_;
  std::vector<std::uint32_t> newest_wedges_;
  std::vector<std::vector<std::uint32_t>> corners_at_;
  /// In a cloud, each point's nearest.
  std::vector<std::vector<std::uint32_t>> links_;
};

}  // namespace telemesh
