// The isosurface codec beside Draco at 11 bits, on the meshes of r = 7: bytes, error and time.

#include <fmt/format.h>

#include "model_coders.h"
#include "subject.h"
#include "telemesh/core/input_error.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/playback/shape_decoder.h"
#include "telemesh/reconstruction/reconstructor.h"

namespace telemesh::bench {
namespace {

struct Coded {
  std::string name;
  std::size_t bytes = 0;
  double encode_ms = 0;
  double decode_ms = 0;
  Mesh mesh = {};
};

/// The setting that gives the fewest bytes.
Coded code_with_draco(const Mesh& mesh, int runs) {
  Model model;
  model.positions = mesh.positions;
  model.triangles = mesh.triangles;
  CoderResult result = run_draco(model, {.position = 11}, {}, runs);
  return {"Draco", result.bytes, result.encode_ms, result.decode_ms, std::move(result.shape)};
}

Coded code_as_isosurface(const Surface& surface, int runs) {
  SurfaceCodec codec;
  ShapeDecoder decoder;
  std::string bytes;
  Coded coded{"telemesh"};
  coded.encode_ms =
      least_cpu_ms(runs, [&] { bytes = value_or_throw(codec.encode(surface), "encoding"); });
  coded.decode_ms =
      least_cpu_ms(runs, [&] { ok_or_throw(decoder.decode(bytes, coded.mesh), "decoding"); });
  coded.bytes = bytes.size();
  return coded;
}

void compare_codecs(const Setup& setup) {
  const int runs = setup.is_quick ? 1 : 9;
  fmt::print("\nGeometry, on one thread; decoding ends with an indexed mesh\n");
  for (const Subject& subject : setup.subjects) {
    const Views views = subject.views.every_other(0);
    ReconstructionOptions options;
    options.resolution = setup.is_quick ? 5 : 7;
    Reconstructor reconstructor(views.cameras, survey_frames(views.cameras, views.frames, options),
                                options);
    const Reconstruction& result = reconstructor.reconstruct(views.frames);
    const Coded draco = code_with_draco(result.mesh, runs);
    const Coded ours = code_as_isosurface(result.surface, runs);
    fmt::print("{}, {} vertices\n", subject.name, result.mesh.positions.size());
    for (const Coded* coded : {&draco, &ours}) {
      fmt::print(
          "  {:<16}{:>7} bytes {:>6.2f} bits a vertex  RMS {:.3f} mm  encode {:>5.1f} ms  decode "
          "{:>5.1f} ms\n",
          coded->name, coded->bytes,
          8.0 * static_cast<double>(coded->bytes) /
              static_cast<double>(result.mesh.positions.size()),
          1000 * surface_distance(coded->mesh, result.mesh, default_executor()).rms,
          coded->encode_ms, coded->decode_ms);
    }
    fmt::print("  {:.3f} of Draco's bytes, in {:.3f} of its time\n",
               static_cast<double>(ours.bytes) / static_cast<double>(draco.bytes),
               ours.encode_ms / draco.encode_ms);
  }
}

}  // namespace

}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark(
      {argv, argv + argc}, [](const auto& setup) { telemesh::bench::compare_codecs(setup); });
}
