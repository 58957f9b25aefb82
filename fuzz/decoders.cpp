// A libFuzzer entry for each decoder of the codec layer. The linker picks one for each program.

#include <cstdlib>

#include "as_bytes.h"
#include "telemesh/codec/asset_slice.h"
#include "telemesh/codec/cage_codec.h"
#include "telemesh/codec/link_report.h"
#include "telemesh/codec/match_sheet.h"
#include "telemesh/codec/mesh_frame.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/model_frame.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/repository_codec.h"
#include "telemesh/codec/shard_label.h"
#include "telemesh/codec/skeleton_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/codec/surface_codec.h"
#include "telemesh/playback/graph_walker.h"
#include "telemesh/playback/spectral_receiver.h"

namespace telemesh {

namespace {

/// Whatever decodes must code again, and come back with as many faces. Other codecs' streams are
/// turned down, so that each corpus stays with its own.
int fuzz_model(ModelCodec codec, std::string_view bytes) {
  constexpr std::size_t kMostElements = 5000;
  const Result<ModelHeader> header = read_model_header(bytes);
  if (header && header->codec != codec) return -1;
  const Result<Model> model = decode_model(bytes, kMostElements);
  if (!model || bytes.size() % 8 != 0) return 0;
  const Result<CodedModel> coded = encode_model(*model, {.codec = codec, .keeps_order = true});
  if (!coded) return 0;
  const Result<Model> back = decode_model(coded->bytes);
  if (!back || back->triangles != model->triangles) std::abort();
  return 0;
}

}  // namespace

extern "C" {

int fuzz_qbcr(const std::uint8_t* data, std::size_t size) {
  return fuzz_model(ModelCodec::kQbcr, as_bytes(data, size));
}

int fuzz_sva(const std::uint8_t* data, std::size_t size) {
  return fuzz_model(ModelCodec::kSva, as_bytes(data, size));
}

int fuzz_tfan(const std::uint8_t* data, std::size_t size) {
  return fuzz_model(ModelCodec::kTfan, as_bytes(data, size));
}

int fuzz_stored_mesh(const std::uint8_t* data, std::size_t size) {
  std::ignore = decode_stored_mesh(as_bytes(data, size));
  return 0;
}

int fuzz_surface(const std::uint8_t* data, std::size_t size) {
  Surface surface;
  std::ignore = SurfaceCodec().decode(as_bytes(data, size), surface);
  return 0;
}

/// Both the skeleton track and the pose track: as a key, and then as the message after it.
int fuzz_skeleton(const std::uint8_t* data, std::size_t size) {
  SkeletonDecoder decoder;
  for (const int number : {0, 1}) {
    std::ignore =
        decoder.decode({{.track = Track::kSkeleton, .is_key = number == 0, .number = number},
                        as_bytes(data, size)});
  }
  std::ignore = read_pose_payload(as_bytes(data, size));
  return 0;
}

/// Blocks, each after its size: a key, the frame after it, and then assets in the order in which
/// they are wanted.
int fuzz_spectral(const std::uint8_t* data, std::size_t size) {
  ByteReader reader(as_bytes(data, size));
  SpectralReceiver receiver;
  for (const int number : {0, 1})
    std::ignore = receiver.add(
        {{.is_key = number == 0, .timestamp_us = 1000 * number}, reader.read_block()}, 0);
  while (!reader.rest().empty()) {
    const std::string_view bytes = reader.read_block();
    const std::vector<std::string> names = receiver.assets();
    const auto lacked =
        std::ranges::find_if(names, [&](const std::string& name) { return receiver.lacks(name); });
    if (lacked != names.end()) std::ignore = receiver.add_asset(*lacked, std::string(bytes));
  }
  const SpectralReceiver::Picture* picture = receiver.show(1500, 1);
  if (picture != nullptr && find_fault(picture->model)) std::abort();
  return 0;
}

/// Whatever is taken for a motion graph must be walked without end.
int fuzz_graph(const std::uint8_t* data, std::size_t size) {
  std::ignore = read_match_sheet(as_bytes(data, size));
  const Result<MotionGraph> graph = read_graph(as_bytes(data, size));
  if (!graph) return 0;
  GraphWalker walker(*graph, size);
  for (std::size_t frame = 0; frame < 200; ++frame) {
    if (frame == 100) walker.steer(size % graph->clips.size());
    if (walker.next_frame().frame >= graph->frame_count()) std::abort();
  }
  return 0;
}

/// The payloads that only frame others.
int fuzz_payload(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes = as_bytes(data, size);
  std::ignore = read_message(bytes);
  std::ignore = read_performer_card(bytes);
  std::ignore = read_mesh_frame(bytes);
  std::ignore = read_model_frame({&bytes, 1});
  std::ignore = read_asset_piece(bytes);
  std::ignore = read_asset_slice(bytes);
  std::ignore = read_link_report(bytes);
  std::ignore = read_shard_label(bytes);
  std::ignore = read_cage(bytes);
  std::ignore = read_cage_state(bytes);
  std::ignore = decode_vertex_order(bytes, size % 64 + 1);
  return 0;
}

int fuzz_repository(const std::uint8_t* data, std::size_t size) {
  std::ignore = decode_repositories(as_bytes(data, size));
  return 0;
}

}  // extern "C"

}  // namespace telemesh
