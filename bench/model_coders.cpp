#include "model_coders.h"

#include <meshoptimizer.h>
#include <zstd.h>
#include <ctime>

#include "../tests/support/draco_peer.h"
#include "telemesh/animation/drawable_model.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/quantization.h"

namespace telemesh::bench {
namespace {

/// Each attribute's whole numbers in 16 bits, in as few words of 32 as hold them.
std::vector<std::uint16_t> interleave(const Model& model, const AttributeBits& bits,
                                      std::size_t& stride) {
  std::vector<ValueTable> tables = {
      quantize_in<3>(cube_around<3>(model.positions), model.positions, bits.position)};
  if (!model.normals.empty()) tables.push_back(quantize_normals(model.normals.values, bits.normal));
  if (!model.uvs.empty())
    tables.push_back(quantize_in<2>(cube_around<2>(model.uvs.values), model.uvs.values, bits.uv));
  if (!model.colors.empty()) tables.push_back(quantize_colors(model.colors.values, bits.color));
  std::vector<std::uint16_t> numbers;
  for (std::size_t v = 0; v < model.positions.size(); ++v) {
    for (const ValueTable& table : tables) {
      for (int lane = 0; lane < (table.lanes + 1) / 2 * 2; ++lane)
        numbers.push_back(static_cast<std::uint16_t>(table.rows[v][lane]));
    }
  }
  stride = 2 * numbers.size() / model.positions.size();
  return numbers;
}

}  // namespace

double least_cpu_ms(int runs, FunctionRef<void()> work) {
  const auto now_ms = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return 1e3 * static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_nsec);
  };
  double least = std::numeric_limits<double>::infinity();
  for (int run = 0; run < runs; ++run) {
    const double start = now_ms();
    work();
    least = std::min(least, now_ms() - start);
  }
  return least;
}

CoderResult run_telemesh(const Model& model, const ModelCoding& coding, int runs) {
  std::string bytes;
  Model back;
  CoderResult result;
  result.encode_ms = least_cpu_ms(
      runs, [&] { bytes = value_or_throw(encode_model(model, coding), "encoding").bytes; });
  result.decode_ms =
      least_cpu_ms(runs, [&] { back = value_or_throw(decode_model(bytes), "decoding"); });
  result.bytes = bytes.size();
  result.shape.positions = std::move(back.positions);
  result.shape.triangles = std::move(back.triangles);
  return result;
}

CoderResult run_draco(const Model& model, const AttributeBits& bits, std::optional<int> level,
                      int runs) {
  const DracoPeer peer(model);
  if (!level) level = peer.best_level(bits);
  std::string bytes;
  std::unique_ptr<draco::Mesh> back;
  CoderResult result;
  result.encode_ms = least_cpu_ms(runs, [&] { bytes = peer.encode(bits, *level); });
  result.decode_ms = least_cpu_ms(runs, [&] { back = DracoPeer::decode(bytes); });
  result.bytes = bytes.size();
  result.shape = DracoPeer::shape_of(*back);
  return result;
}

CoderResult run_meshopt(const Model& model, const AttributeBits& bits, int runs) {
  Model split = model;
  split_seams(split);
  const std::size_t corners = 3 * split.triangles.size();
  std::size_t vertices = split.positions.size();
  std::size_t stride = 0;
  std::size_t index_bytes = 0;
  std::vector<unsigned char> coded;
  std::string bytes;
  std::vector<std::uint32_t> indices(corners);
  std::vector<std::uint16_t> numbers;
  CoderResult result;
  result.encode_ms = least_cpu_ms(runs, [&] {
    const std::size_t count = split.positions.size();
    numbers = interleave(split, bits, stride);
    meshopt_optimizeVertexCacheStrip(indices.data(), split.triangles[0].data(), corners, count);
    vertices = meshopt_optimizeVertexFetch(numbers.data(), indices.data(), corners, numbers.data(),
                                           count, stride);
    coded.resize(meshopt_encodeIndexBufferBound(corners, vertices) +
                 meshopt_encodeVertexBufferBound(vertices, stride));
    meshopt_encodeIndexVersion(1);
    index_bytes = meshopt_encodeIndexBuffer(coded.data(), coded.size(), indices.data(), corners);
    coded.resize(index_bytes + meshopt_encodeVertexBuffer(&coded[index_bytes],
                                                          coded.size() - index_bytes,
                                                          numbers.data(), vertices, stride));
    bytes.resize(ZSTD_compressBound(coded.size()));
    bytes.resize(ZSTD_compress(bytes.data(), bytes.size(), coded.data(), coded.size(), 19));
  });
  result.decode_ms = least_cpu_ms(runs, [&] {
    if (ZSTD_decompress(coded.data(), coded.size(), bytes.data(), bytes.size()) != coded.size() ||
        meshopt_decodeIndexBuffer(indices.data(), corners, 4, coded.data(), index_bytes) != 0 ||
        meshopt_decodeVertexBuffer(numbers.data(), vertices, stride, &coded[index_bytes],
                                   coded.size() - index_bytes) != 0) {
      throw InputError("meshoptimizer failed.");
    }
  });
  result.bytes = bytes.size();
  return result;
}

}  // namespace telemesh::bench
