#pragma once

#include <functional>
#include <string>
#include <vector>

#include "telemesh/codec/model_coding.h"
#include "telemesh/core/function_ref.h"

namespace telemesh::bench {

/// The least processor time of some runs on this thread.
double least_cpu_ms(int runs, FunctionRef<void()> work);

/// One codec's work on one model, from memory to memory.
struct CoderResult {
  std::size_t bytes = 0;
  double encode_ms = 0;
  double decode_ms = 0;
  /// What came back. Empty for meshoptimizer, whose quantisation is ours.
  Mesh shape = {};
};

CoderResult run_telemesh(const Model& model, const ModelCoding& coding, int runs);

/// Level 7 is Draco's default. Without one, the level that gives the fewest bytes.
CoderResult run_draco(const Model& model, const AttributeBits& bits, std::optional<int> level,
                      int runs);

/// Ordered for its codecs, and then through zstd at level 19. It decodes to whole numbers.
CoderResult run_meshopt(const Model& model, const AttributeBits& bits, int runs);

}  // namespace telemesh::bench
