#include "telemesh/motion_graph/similarity_matrix.h"

#include "telemesh/motion_graph/distance_kernels.h"
#include "telemesh/motion_graph/even_frames.h"

namespace telemesh {

namespace {

constexpr float kNoMatchM = std::numeric_limits<float>::infinity();

Eigen::Vector3f center_of(const PointFrame& frame, JointSet joints) {
  Eigen::Vector3f sum = Eigen::Vector3f::Zero();
  for (std::size_t j = 0; j < kTableJointCount; ++j) {
    if (joints[j]) sum += frame.points[j];
  }
  return sum / static_cast<float>(std::max<std::size_t>(joints.count(), 1));
}

/// In one frame's time, measured over `reach` to either side: along x, y and z, and along an arc at
/// a joint's usual distance from the axis.
Eigen::Vector4f travel_of(std::span<const PointFrame> frames, std::size_t index, std::size_t reach,
                          JointSet joints) {
  constexpr float kRadiusM = 0.2F;
  std::size_t first = index;
  std::size_t last = index;
  while (first > 0 && index - first < reach && frames[first - 1].run == frames[index].run) --first;
  while (last + 1 < frames.size() && last - index < reach &&
         frames[last + 1].run == frames[index].run)
    ++last;
  if (first == last) return Eigen::Vector4f::Zero();
  PointFrame before = frames[first];
  before.present &= joints & frames[last].present;
  const Eigen::Vector3f way =
      center_of(frames[last], before.present) - center_of(before, before.present);
  const float turn_m = kRadiusM * align_frames({&before, 1}, frames.subspan(last, 1)).yaw_rad;
  return Eigen::Vector4f(way.x(), way.y(), way.z(), turn_m) / static_cast<float>(last - first);
}

/// Writes one frame's features, `stride` apart.
void put_features(const PointClip& clip, std::size_t index, JointSet joints, std::size_t reach,
                  float* features, std::size_t stride) {
  const PointFrame& frame = clip.frames[index];
  const auto put = [&](std::initializer_list<float> values) {
    std::size_t at = 0;
    for (const float value : values) features[stride * at++] = value;
    return stride * at;
  };
  // Far from the origin, the kernel's sums would lose their digits.
  const Eigen::Vector3f center = center_of(frame, joints & frame.present);
  for (std::size_t j = 0; j < kTableJointCount; ++j) {
    if (!joints[j]) continue;
    const Eigen::Vector3f& point = frame.points[j];
    features += frame.present[j]
                    ? put({point.x() - center.x(), point.y(), point.z() - center.z(), 1})
                    : put({0, 0, 0, 0});
  }
  // A metre a second counts as 5 cm.
  constexpr double kTravelS = 0.05;
  const Eigen::Vector4f travel = static_cast<float>(kTravelS / clip.frame_time_s) *
                                 travel_of(clip.frames, index, reach, joints);
  put({travel.x(), travel.y(), travel.z(), travel.w()});
}

std::vector<bool> whole_windows(std::span<const PointFrame> frames, std::size_t window) {
  std::vector<bool> is_whole(frames.size());
  for (std::size_t i = window; i + window < frames.size(); ++i)
    is_whole[i] = frames[i - window].run == frames[i + window].run;
  return is_whole;
}

}  // namespace

SimilarityMatrix::SimilarityMatrix(const PointClip& a, const PointClip& b,
                                   const SimilarityOptions& options)
    : joints_(usual_joints(a.frames) & usual_joints(b.frames)),
      window_(options.window_s > 0
                  ? std::max(static_cast<int>(std::lround(options.window_s / a.frame_time_s)), 1)
                  : 0),
      has_window_a_(whole_windows(a.frames, static_cast<std::size_t>(window_))),
      has_window_b_(whole_windows(b.frames, static_cast<std::size_t>(window_))) {
  const std::size_t size = features_of(joints_.count());
  const auto reach = static_cast<std::size_t>(options.compares_travel ? window_ : 0);
  rows_.resize(size * a.frames.size());
  for (std::size_t i = 0; i < a.frames.size(); ++i)
    put_features(a, i, joints_, reach, &rows_[size * i], 1);
  blocks_.resize(size * kFramesInBlock * (b.frames.size() / kFramesInBlock + 1));
  for (std::size_t i = 0; i < b.frames.size(); ++i) {
    const std::size_t lane = i % kFramesInBlock;
    put_features(b, i, joints_, reach, &blocks_[size * (i - lane) + lane], kFramesInBlock);
  }
}

void SimilarityMatrix::compute(const PixelRect& rect, Tile& tile) const {
  constexpr int kBlock = kFramesInBlock;
  tile.distances_m.assign(rect.width, rect.height, kNoMatchM);
  const auto rows = static_cast<int>(has_window_a_.size());
  const auto columns = static_cast<int>(has_window_b_.size());
  const int top = std::max(rect.y, window_);
  const int bottom = std::min(rect.y + rect.height, rows - window_);
  const int left = std::max(rect.x, window_);
  const int right = std::min(rect.x + rect.width, columns - window_);
  if (top >= bottom || left >= right) return;

  const std::size_t size = features_of(joints_.count());
  // A few joints match nearly anything.
  const float least_joints = std::max(4.0F, 0.7F * static_cast<float>(joints_.count()));
  const int origin = (left - window_) / kBlock * kBlock;
  const int blocks = (right + window_ - origin + kBlock - 1) / kBlock;
  tile.unfiltered.resize(blocks * kBlock, bottom - top + 2 * window_);
  for (int y = 0; y < tile.unfiltered.height(); ++y) {
    distances_to_blocks(&rows_[size * static_cast<std::size_t>(top - window_ + y)],
                        &blocks_[size * static_cast<std::size_t>(origin)],
                        static_cast<std::size_t>(blocks), joints_.count(), least_joints,
                        tile.unfiltered.row(y));
  }

  const int width = right - left;
  Eigen::ArrayXf start(width);
  for (int x = 0; x < width; ++x) start[x] = has_window_b_[left + x] ? 0 : kNoMatchM;
  const float weight = 1 / static_cast<float>(2 * window_ + 1);
  for (int y = top; y < bottom; ++y) {
    if (!has_window_a_[y]) continue;
    Eigen::Map<Eigen::ArrayXf> sums(&tile.distances_m(left - rect.x, y - rect.y), width);
    sums = start;
    for (int k = 0; k <= 2 * window_; ++k) {
      sums += weight * Eigen::Map<const Eigen::ArrayXf>(
                           &tile.unfiltered(left - window_ - origin + k, y - top + k), width);
    }
  }
}

}  // namespace telemesh
