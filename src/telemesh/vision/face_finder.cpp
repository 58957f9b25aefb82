#include "telemesh/vision/face_finder.h"

#include <filesystem>
#include <opencv2/imgproc.hpp>
#include <vector>

// The cascade is evaluated here because OpenCV's own detector would bring Qt, GDAL and some eighty
// other packages with it.

namespace telemesh {
namespace {

constexpr int kFaceWindowPx = 20;

struct CascadeStump {
  std::vector<std::pair<cv::Rect, float>> weighted_rects;
  float threshold = 0;
  float below = 0;
  float above = 0;
};

struct CascadeStage {
  std::vector<CascadeStump> stumps;
  float threshold = 0;
};

std::vector<CascadeStage> read_face_cascade() {
  std::error_code ignored;
  if (!std::filesystem::exists(TELEMESH_FACE_CASCADE, ignored)) return {};
  const cv::FileStorage file(TELEMESH_FACE_CASCADE, cv::FileStorage::READ);
  std::vector<std::vector<std::pair<cv::Rect, float>>> features;
  for (const cv::FileNode& feature : file["cascade"]["features"]) {
    auto& rects = features.emplace_back();
    for (const cv::FileNode& rect : feature["rects"]) {
      rects.emplace_back(cv::Rect(rect[0], rect[1], rect[2], rect[3]), static_cast<float>(rect[4]));
    }
  }
  std::vector<CascadeStage> stages;
  for (const cv::FileNode& node : file["cascade"]["stages"]) {
    CascadeStage& stage = stages.emplace_back();
    stage.threshold = node["stageThreshold"];
    for (const cv::FileNode& weak : node["weakClassifiers"]) {
      const cv::FileNode split = weak["internalNodes"];
      const cv::FileNode leaves = weak["leafValues"];
      stage.stumps.push_back({features.at(static_cast<std::size_t>(static_cast<int>(split[2]))),
                              split[3], leaves[0], leaves[1]});
    }
  }
  return stages;
}

const std::vector<CascadeStage>& face_cascade() {
  static const std::vector<CascadeStage> stages = read_face_cascade();
  return stages;
}

template <typename Sum>
Sum sum_within(const cv::Mat_<Sum>& sums, const cv::Rect& rect) {
  return sums(rect.br()) - sums(rect.y, rect.x + rect.width) - sums(rect.y + rect.height, rect.x) +
         sums(rect.tl());
}

bool is_face_window(const cv::Mat_<int>& sums, const cv::Mat_<double>& squares,
                    const cv::Point& corner) {
  // Features are measured against the contrast within the window's rim.
  constexpr double kLeastContrast = 8;
  const cv::Rect inner(corner.x + 1, corner.y + 1, kFaceWindowPx - 2, kFaceWindowPx - 2);
  const double sum = sum_within(sums, inner);
  const double spread =
      std::sqrt(std::max(inner.area() * sum_within(squares, inner) - sum * sum, 0.0));
  if (spread < kLeastContrast * inner.area()) return false;
  return std::ranges::all_of(face_cascade(), [&](const CascadeStage& stage) {
    float votes = 0;
    for (const CascadeStump& stump : stage.stumps) {
      float value = 0;
      for (const auto& [rect, weight] : stump.weighted_rects)
        value += weight * static_cast<float>(sum_within(sums, rect + corner));
      votes += value < stump.threshold * spread ? stump.below : stump.above;
    }
    return votes >= stage.threshold;
  });
}

}  // namespace

bool can_find_faces() { return !face_cascade().empty(); }

std::optional<Eigen::Vector2f> find_face(const GreyImage& image, float narrowest_px,
                                         float widest_px,
                                         FunctionRef<bool(const Eigen::Vector2f&)> could_be_at) {
  constexpr int kWidths = 4;
  constexpr float kLeastHits = 3;
  if (image.empty() || !can_find_faces()) return std::nullopt;
  cv::Mat_<std::uint8_t> whole(image.height(), image.width());
  std::ranges::copy(image.pixels(), whole[0]);
  std::vector<Eigen::Vector2f> hits;
  for (int step = 0; step < kWidths; ++step) {
    const float shrinking = kFaceWindowPx / std::lerp(narrowest_px, widest_px,
                                                      static_cast<float>(step) / (kWidths - 1));
    if (shrinking * static_cast<float>(std::min(whole.rows, whole.cols)) < kFaceWindowPx) break;
    cv::Mat small;
    cv::Mat_<int> sums;
    cv::Mat_<double> squares;
    cv::resize(whole, small, {}, shrinking, shrinking, cv::INTER_AREA);
    cv::integral(small, sums, squares, CV_32S, CV_64F);
    for (int y = 0; y + kFaceWindowPx <= small.rows; ++y) {
      for (int x = 0; x + kFaceWindowPx <= small.cols; ++x) {
        const Eigen::Vector2f middle =
            (Eigen::Array2i(x, y) + kFaceWindowPx / 2).cast<float>() / shrinking - 0.5F;
        if (could_be_at(middle) && is_face_window(sums, squares, {x, y})) hits.push_back(middle);
      }
    }
  }
  // A true face is hit at several places and widths.
  Eigen::Vector3f best = Eigen::Vector3f::Zero();
  for (const Eigen::Vector2f& hit : hits) {
    Eigen::Vector3f near = Eigen::Vector3f::Zero();
    for (const Eigen::Vector2f& other : hits) {
      if ((other - hit).norm() < narrowest_px / 4) near += other.homogeneous();
    }
    if (near.z() > best.z()) best = near;
  }
  if (best.z() < kLeastHits) return std::nullopt;
  return best.hnormalized();
}

}  // namespace telemesh
