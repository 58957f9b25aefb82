#pragma once

#include <memory>

struct fftwf_plan_s;

namespace telemesh {

/// A batch of complex transforms, out of place and not normalised. Its FFTW plan is estimated,
/// never measured: that takes no time, and is the same in every run, so that files repeat. Batches
/// of short transforms are one case where an estimated plan is as fast as a measured one.
class FftBatch {
 public:
  /// In complex numbers.
  struct Layout {
    int between_elements = 1;
    int between_transforms = 0;
  };
  enum class Direction : bool { kForward, kInverse };

  FftBatch() = default;
  FftBatch(int length, int count, Layout input, Layout output, Direction direction);

  /// Both are pairs of floats that start on a multiple of 32 bytes. Threads may run it at once.
  void run(const float* input, float* output) const;

 private:
  struct Destroy {
    void operator()(fftwf_plan_s* plan) const;
  };
  std::unique_ptr<fftwf_plan_s, Destroy> plan_;
};

}  // namespace telemesh
