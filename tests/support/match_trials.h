#pragma once

// The evaluation of MacQuarrie and Steed, section 3, for the tests and the benchmark.

#include <Eigen/Geometry>
#include <numbers>

#include "telemesh/core/executor.h"
#include "telemesh/motion_graph/even_frames.h"
#include "telemesh/motion_graph/similarity_matrix.h"
#include "telemesh/motion_graph/triangulation.h"
#include "telemesh/pipelines/casting.h"
#include "telemesh/studio/virtual_detector.h"

namespace telemesh {

using SixMotions = std::array<const char*, 6>;

inline constexpr SixMotions kVariedMotions = {
    "02_01_walk", "09_01_run", "02_04_jump", "02_05_punch", "05_02_dance_pirouette", "141_16_wave"};
/// No constant was chosen while looking at these.
inline constexpr SixMotions kOtherMotions = {"01_01_jumps_turn", "02_06_bend_scoop",
                                             "07_01_walk",       "07_04_slow_walk",
                                             "07_12_brisk_walk", "16_11_walk_veer_left"};

inline Performers six_performances(const std::filesystem::path& data, const char* character,
                                   const SixMotions& motions) {
  Performers performers;
  for (const char* name : motions) {
    Progress silent;
    const Role role{data / "characters" / character, (data / "motion/cmu" / name) += ".bvh"};
    performers.push_back(stage_acts(std::array{cast_role(role, silent)}).performers[0]);
  }
  return performers;
}

struct RocCurve {
  /// The false positive rate, and the true.
  std::vector<Eigen::Vector2f> points = {{0, 0}};
  double area = 0;
};

/// The clips in a row, at 30 frames a second, with the truth of which of their frames match.
class MatchTrial {
 public:
  static constexpr int kWindow = 2;

  MatchTrial(Performers performers, int most_frames, Executor& executor)
      : performers_(std::move(performers)), sample_(spread_vertices(*performers_[0])) {
    for (const std::shared_ptr<const Performer>& performer : performers_) {
      const int count = std::min(most_frames, static_cast<int>(30 * performer->duration_s()) - 1);
      starts_.push_back(starts_.back() + count);
      for (int frame = 1; frame <= count; ++frame) {
        places_.push_back(vertices_of(*performer, frame));
        steps_.emplace_back(places_.back() - vertices_of(*performer, frame - 1));
        places_.back().row(0).array() -= places_.back().row(0).mean();
        places_.back().row(2).array() -= places_.back().row(2).mean();
      }
    }
    truth_m_.resize(starts_.back(), starts_.back());
    executor.for_each(places_.size(), [&](std::size_t a) {
      for (std::size_t b = a; b < places_.size(); ++b) {
        const auto [row, column] = std::pair(static_cast<int>(a), static_cast<int>(b));
        truth_m_(row, column) = truth_m_(column, row) = true_distance_m(a, b);
      }
    });
  }

  /// What so many cameras' noisy keypoints give. A frame without a skeleton has no joints.
  [[nodiscard]] PointClip triangulated(int camera_count,
                                       const TriangulationOptions& options) const {
    const std::vector<Viewpoint> cameras = dome_of(camera_count);
    PointClip clip;
    for (std::size_t k = 0; k < performers_.size(); ++k) {
      const int count = starts_[k + 1] - starts_[k];
      Triangulator triangulator(cameras, keypoint_models()[0], options);
      for (int frame = 0; frame < count; ++frame) {
        const std::array body = {*performers_[k]->body_at((frame + 1) / 30.0)};
        const Random random = Random(k).fork(static_cast<std::uint64_t>(frame));
        std::vector<std::vector<Keypoints>> people;
        for (const Viewpoint& camera : cameras)
          people.push_back(detect_keypoints(body, camera, {}, random.fork(people.size())));
        triangulator.add_frame(frame, people);
      }
      std::vector<TrackedFrame> frames = triangulator.finish().frames;
      for (TrackedFrame& frame : frames) frame.bodies.resize(1);
      clip.frames.resize(static_cast<std::size_t>(starts_[k + 1]));
      for (const PointFrame& frame : points_at(frames, even_instants(frames, 1.0 / 30)))
        clip.frames[static_cast<std::size_t>(starts_[k]) + static_cast<std::size_t>(frame.number)] =
            frame;
      for (PointFrame& frame : std::span(clip.frames).last(static_cast<std::size_t>(count)))
        frame.run = static_cast<int>(k);
    }
    return clip;
  }

  /// Over all pairs of frames, or over those of one clip. The truth is scaled to [0, 1] among those
  /// pairs, and cut at 0.3. Pairs whose windows overlap are trivial, and left out.
  [[nodiscard]] RocCurve curve_of(const PointClip& clip, const SimilarityOptions& options,
                                  std::optional<std::size_t> only = {}) const {
    SimilarityMatrix::Tile tile;
    SimilarityMatrix(clip, clip, options).compute({0, 0, starts_.back(), starts_.back()}, tile);
    std::vector<int> frames;
    for (std::size_t k = only.value_or(0); k < (only ? *only + 1 : performers_.size()); ++k) {
      for (int i = starts_[k] + kWindow; i < starts_[k + 1] - kWindow; ++i) frames.push_back(i);
    }
    std::vector<std::pair<float, float>> scores_and_truths;
    float farthest_m = 0;
    for (const int a : frames) {
      for (const int b : frames) {
        if (b <= a + 2 * kWindow) continue;
        float truth_m = 0;
        for (int k = -kWindow; k <= kWindow; ++k)
          truth_m += truth_m_(a + k, b + k) / (2 * kWindow + 1);
        scores_and_truths.emplace_back(tile.distances_m(b, a), truth_m);
        farthest_m = std::max(farthest_m, truth_m);
      }
    }
    return curve_under(std::move(scores_and_truths), 0.3F * farthest_m);
  }

  [[nodiscard]] std::size_t clip_count() const { return performers_.size(); }
  [[nodiscard]] int frame_count() const { return starts_.back(); }

 private:
  static RocCurve curve_under(std::vector<std::pair<float, float>> pairs, float cut_m) {
    std::ranges::sort(pairs);
    const auto matches = static_cast<double>(
        std::ranges::count_if(pairs, [&](const auto& pair) { return pair.second < cut_m; }));
    const double others = static_cast<double>(pairs.size()) - matches;
    RocCurve curve;
    Eigen::Vector2d rates(0, 0);
    Eigen::Vector2d before(0, 0);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      rates += pairs[i].second < cut_m ? Eigen::Vector2d(0, 1 / matches)
                                       : Eigen::Vector2d(1 / others, 0);
      // Equal scores, such as the infinite ones, are one step.
      if (i + 1 < pairs.size() && pairs[i + 1].first == pairs[i].first) continue;
      curve.area += (rates.x() - before.x()) * (rates.y() + before.y()) / 2;
      before = rates;
      if ((rates.cast<float>() - curve.points.back()).norm() > 0.005)
        curve.points.emplace_back(rates.cast<float>());
    }
    return curve;
  }

  /// 5 m from the middle, at three heights.
  static std::vector<Viewpoint> dome_of(int count) {
    std::vector<Viewpoint> cameras;
    for (int k = 0; k < count; ++k) {
      const double angle = 2 * std::numbers::pi * (k + 0.5) / count;
      const Eigen::Vector3d place(5 * std::sin(angle), 1 + 0.8 * (k % 3), 5 * std::cos(angle));
      cameras.push_back({Lens::pinhole(1920, 1080, 800),
                         world_from_camera_looking_at(place, {0, 1, 0}).inverse().cast<float>()});
    }
    return cameras;
  }

  /// Spread over the surface by area, since a model has most of its own in the face and hands.
  static std::vector<std::uint32_t> spread_vertices(const Performer& performer) {
    constexpr float kCount = 400;
    Mesh mesh;
    performer.mesh_at(0, mesh);
    std::vector<std::uint32_t> chosen;
    const float spacing_m2 = static_cast<float>(surface_area(mesh)) / kCount;
    float passed_m2 = 0;
    for (const auto& triangle : mesh.triangles) {
      const Eigen::Vector3f& corner = mesh.positions[triangle[0]];
      passed_m2 += (mesh.positions[triangle[1]] - corner)
                       .cross(mesh.positions[triangle[2]] - corner)
                       .norm() /
                   2;
      while (passed_m2 > spacing_m2 * static_cast<float>(chosen.size()))
        chosen.push_back(triangle[0]);
    }
    return chosen;
  }

  [[nodiscard]] Eigen::Matrix3Xf vertices_of(const Performer& performer, int frame) const {
    Mesh mesh;
    performer.mesh_at(frame / 30.0, mesh);
    Eigen::Matrix3Xf vertices(3, sample_.size());
    Eigen::Index column = 0;
    for (const std::uint32_t vertex : sample_) vertices.col(column++) = mesh.positions[vertex];
    return vertices;
  }

  [[nodiscard]] float true_distance_m(std::size_t a, std::size_t b) const {
    const Eigen::Matrix3f moments = places_[a] * places_[b].transpose();
    const float yaw_rad = std::atan2(moments(0, 2) - moments(2, 0), moments(0, 0) + moments(2, 2));
    const Eigen::Matrix3f a_from_b = Eigen::AngleAxisf(yaw_rad, Eigen::Vector3f::UnitY()).matrix();
    return ((places_[a] - a_from_b * places_[b]).colwise().norm().mean() +
            (steps_[a] - a_from_b * steps_[b]).colwise().norm().mean()) /
           2;
  }

  Performers performers_;
  std::vector<std::uint32_t> sample_;
  std::vector<int> starts_ = {0};
  /// For each frame: the vertices, about the vertical through their middle, and how far each went.
  std::vector<Eigen::Matrix3Xf> places_;
  std::vector<Eigen::Matrix3Xf> steps_;
  Eigen::MatrixXf truth_m_;
};

}  // namespace telemesh
