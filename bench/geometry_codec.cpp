// The isosurface codec beside Draco at 11 bits, on the meshes of r = 7: bytes, error and time.

#include <draco/compression/decode.h>
#include <draco/compression/encode.h>
#include <fmt/format.h>

#include "subject.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"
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

double median_ms(int runs, FunctionRef<void()> work) {
  std::vector<double> times;
  for (int run = 0; run < runs; ++run) {
    const Stopwatch stopwatch;
    work();
    times.push_back(stopwatch.elapsed_ms());
  }
  return median(times);
}

void to_draco(const Mesh& mesh, draco::Mesh& result) {
  const auto count = static_cast<std::uint32_t>(mesh.positions.size());
  result.set_num_points(count);
  draco::GeometryAttribute format;
  format.Init(draco::GeometryAttribute::POSITION, nullptr, 3, draco::DT_FLOAT32, false, 12, 0);
  draco::PointAttribute* positions = result.attribute(result.AddAttribute(format, true, count));
  for (std::uint32_t v = 0; v < count; ++v) {
    positions->SetAttributeValue(draco::AttributeValueIndex(v), mesh.positions[v].data());
  }
  for (const Triangle& t : mesh.triangles) {
    result.AddFace({draco::PointIndex(t[0]), draco::PointIndex(t[1]), draco::PointIndex(t[2])});
  }
}

Mesh from_draco(const draco::Mesh& mesh) {
  Mesh result;
  const draco::PointAttribute* positions =
      mesh.GetNamedAttribute(draco::GeometryAttribute::POSITION);
  for (draco::PointIndex v(0); v < mesh.num_points(); ++v) {
    positions->GetMappedValue(v, result.positions.emplace_back().data());
  }
  for (draco::FaceIndex f(0); f < mesh.num_faces(); ++f) {
    const draco::Mesh::Face& face = mesh.face(f);
    result.triangles.push_back({face[0].value(), face[1].value(), face[2].value()});
  }
  return result;
}

/// The setting that gives the fewest bytes.
Coded code_with_draco(const Mesh& mesh, int runs) {
  draco::Mesh input;
  to_draco(mesh, input);
  const auto encode = [&](int speed) {
    draco::Encoder encoder;
    encoder.SetAttributeQuantization(draco::GeometryAttribute::POSITION, 11);
    encoder.SetSpeedOptions(speed, speed);
    draco::EncoderBuffer buffer;
    if (!encoder.EncodeMeshToBuffer(input, &buffer).ok()) throw InputError("Draco failed.");
    return std::string(buffer.data(), buffer.size());
  };
  int best = 10;
  std::string bytes = encode(best);
  for (int speed = 9; speed >= 0; --speed) {
    std::string other = encode(speed);
    if (other.size() >= bytes.size()) continue;
    best = speed;
    bytes = std::move(other);
  }
  std::unique_ptr<draco::Mesh> decoded;
  Coded coded{fmt::format("Draco, level {}", 10 - best), bytes.size(),
              median_ms(runs, [&] { encode(best); }), median_ms(runs, [&] {
                draco::DecoderBuffer buffer;
                buffer.Init(bytes.data(), bytes.size());
                decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer).value();
              })};
  coded.mesh = from_draco(*decoded);
  return coded;
}

Coded code_as_isosurface(const Surface& surface, int runs) {
  SurfaceCodec codec;
  ShapeDecoder decoder;
  std::string bytes;
  Coded coded{"telemesh"};
  coded.encode_ms =
      median_ms(runs, [&] { bytes = value_or_throw(codec.encode(surface), "encoding"); });
  coded.decode_ms =
      median_ms(runs, [&] { ok_or_throw(decoder.decode(bytes, coded.mesh), "decoding"); });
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
