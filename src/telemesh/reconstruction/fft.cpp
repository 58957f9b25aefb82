#include "telemesh/reconstruction/fft.h"

#include <fftw3.h>

#include <mutex>
#include <stdexcept>

#include "telemesh/reconstruction/field.h"

namespace telemesh {
namespace {

/// FFTW's planner is not thread-safe.
std::mutex& planner_mutex() {
  static std::mutex mutex;
  return mutex;
}

fftwf_complex* as_complex(float* values) { return reinterpret_cast<fftwf_complex*>(values); }

}  // namespace

FftBatch::FftBatch(int length, int count, Layout input, Layout output, Direction direction) {
  // An estimating planner looks only at the alignment of its arrays.
  AlignedFloats stand_in;
  stand_in.resize(32);
  const std::scoped_lock lock(planner_mutex());
  plan_.reset(fftwf_plan_many_dft(
      1, &length, count, as_complex(stand_in.data()), nullptr, input.between_elements,
      input.between_transforms, as_complex(stand_in.data() + 16), nullptr, output.between_elements,
      output.between_transforms, direction == Direction::kForward ? FFTW_FORWARD : FFTW_BACKWARD,
      FFTW_ESTIMATE | FFTW_PRESERVE_INPUT));
  if (!plan_) throw std::runtime_error("FFTW could not plan a transform");
}

void FftBatch::run(const float* input, float* output) const {
  fftwf_execute_dft(plan_.get(), as_complex(const_cast<float*>(input)), as_complex(output));
}

void FftBatch::Destroy::operator()(fftwf_plan_s* plan) const {
  const std::scoped_lock lock(planner_mutex());
  fftwf_destroy_plan(plan);
}

}  // namespace telemesh
