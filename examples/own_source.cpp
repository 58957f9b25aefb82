// A frame source of your own. Every pipeline takes one: this writes a clip.
//
//   own_source OUT.tmv

#include <fmt/format.h>
#include <numeric>

#include "ball_cameras.h"
#include "telemesh/pipelines/reconstruct_take.h"

namespace {

class BouncingBall final : public telemesh::FrameSource {
 public:
  BouncingBall() : numbers_(30) { std::iota(numbers_.begin(), numbers_.end(), 0); }

  [[nodiscard]] std::string name() const override { return "ball"; }
  [[nodiscard]] std::span<const telemesh::Camera> cameras() const override { return cameras_; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return numbers_; }

  /// Several threads may call this at once, for any frames.
  void read(int number, telemesh::FrameGroup& group) const override {
    group = {number, timestamp_us(number), {}};
    for (const telemesh::Camera& camera : cameras_) {
      telemesh::DepthImage& depth = group.views.emplace_back().depth;
      depth.resize(camera.depth.width, camera.depth.height);
      std::ranges::copy(ball_depth(camera, 0.2 * std::sin(number / 9.5)), depth.pixels().begin());
    }
  }

 private:
  std::vector<telemesh::Camera> cameras_ = ball_cameras();
  std::vector<int> numbers_;
};

}  // namespace

int main(int argc, char** argv) try {
  telemesh::ReconstructJob job;
  job.output = argc > 1 ? argv[1] : "ball.tmv";
  job.options.resolution = 6;
  telemesh::Progress silent;
  const telemesh::ReconstructReport report =
      telemesh::reconstruct_take(BouncingBall(), job, telemesh::default_executor(), silent);
  fmt::print("{} frames\n", report.frames.size());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
