// The receiver's interface to the viewer. README.md describes it.

#include <fmt/format.h>

#include <cstdlib>

#include "answers.h"
#include "telemesh/codec/model_frame.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/formats/tmv.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/playback/camera_blend.h"
#include "telemesh/playback/shape_decoder.h"
#include "telemesh/playback/shared_floor.h"

namespace telemesh {
namespace {

/// What the last answer points to.
struct Held {
  std::string bytes;
  std::vector<double> numbers;
  ShapeDecoder decoder;
  Mesh mesh;
  CameraBlend blend;
};

Held& held() {
  static Held instance;
  return instance;
}

std::string json_tile(const MosaicTile& tile) {
  const Lens& lens = tile.viewpoint.lens;
  return fmt::format(
      R"({{"x":{},"y":{},"width":{},"height":{},"fx":{},"fy":{},"cx":{},"cy":{},"distortion":{},)"
      R"("distortionCenter":{},"tangentialFactor":{},"cameraFromWorld":{}}})",
      tile.x, tile.y, lens.width, lens.height, lens.fx, lens.fy, lens.cx, lens.cy,
      json_list(lens.distortion), json_list(lens.distortion_center),
      Distortion<float>(lens).tangential_factor,
      json_list(tile.viewpoint.camera_from_world.matrix()));
}

Result<std::string> model_members(const Message& message) {
  const Result<ModelFrame> frame =
      message.header.is_key ? read_model_names(message.payload) : Result(ModelFrame());
  if (!frame) return frame.error();
  return fmt::format(R"(,"model":{{"isContinued":{},"checksum":{},"body":{},"assets":{}}})",
                     is_continued_model(message.payload), message.header.payload_crc,
                     json_asset_names(frame->body), json_asset_names(frame->assets()));
}

/// The members that a payload adds, each after a comma.
Result<std::string> payload_members(const Message& message) {
  if (message.header.track == Track::kPerformer && !message.header.is_last) {
    const Result<PerformerCard> card = read_performer_card(message.payload);
    if (!card) return card.error();
    return fmt::format(
        R"(,"performer":{{"name":{},"floorFromWorld":{},"avatar":{},"avatarModel":{}}})",
        json_text(card->name), json_list(card->floor_from_world.matrix()),
        json_asset_name(card->avatar), json_asset_name(card->avatar_model));
  }
  if (message.header.track == Track::kModel) return model_members(message);
  if (message.header.track == Track::kNamedAsset)
    return R"(,"asset":)" + json_asset_name(message.payload.substr(0, Asset::kNameSize));
  if (!is_mesh_track(message.header.track)) return std::string();
  const Result<MeshFrame> frame = read_mesh_frame(message.payload);
  if (!frame) return frame.error();
  constexpr std::array<std::string_view, 3> kCodecs = {"none", "h264", "jpeg"};
  std::string members =
      fmt::format(R"(,"color":{{"codec":"{}","bytes":{}}})",
                  kCodecs[static_cast<int>(frame->color_codec)], json_span(frame->color));
  if (const std::optional<MosaicLayout>& layout = frame->layout) {
    std::vector<std::string> tiles;
    tiles.reserve(layout->tiles.size());
    for (const MosaicTile& tile : layout->tiles) tiles.push_back(json_tile(tile));
    members += fmt::format(R"(,"mosaic":{{"width":{},"height":{},"tiles":{}}})", layout->width,
                           layout->height, json_list(tiles));
  }
  return members;
}

Result<MeshFrame> mesh_frame_of(std::string_view bytes) {
  const Result<Message> message = read_message(bytes);
  if (!message) return message.error();
  return read_mesh_frame(message->payload);
}

Eigen::AlignedBox3f box_of_shape() {
  if (held().mesh.positions.empty()) return {Eigen::Vector3f::Zero(), Eigen::Vector3f::Zero()};
  return bounding_box(held().mesh.positions);
}

const char* answer_with_message(std::string message) {
  held().bytes = std::move(message);
  return answer(R"("message":)" + json_span(held().bytes));
}

}  // namespace

extern "C" {

std::size_t TELEMESH_IMPORT(read_file)(double offset, char* to, std::size_t size);

void* TELEMESH_EXPORT(allocate)(std::size_t size) { return std::malloc(size); }

void TELEMESH_EXPORT(release)(void* bytes) { std::free(bytes); }

const char* TELEMESH_EXPORT(read_message)(const char* bytes, std::size_t size) {
  const Result<Message> message = read_message({bytes, size});
  if (!message) return refuse(message.error());
  const Result<std::string> members = payload_members(*message);
  if (!members) return refuse(members.error());
  const MessageHeader& header = message->header;
  return answer(fmt::format(
      R"("track":"{}","isKey":{},"isLast":{},"sender":{},"number":{},"timestampUs":{},)"
      R"("arrivalUs":{},"payload":{}{})",
      name_of(header.track), header.is_key, header.is_last, header.sender, header.number,
      header.timestamp_us, header.arrival_us, json_span(message->payload), *members));
}

const char* TELEMESH_EXPORT(decode_shape)(const char* key, std::size_t key_size, const char* bytes,
                                          std::size_t size) {
  const Result<MeshFrame> key_frame = mesh_frame_of({key, key_size});
  if (!key_frame) return refuse(key_frame.error());
  const Result<MeshFrame> frame = mesh_frame_of({bytes, size});
  if (!frame) return refuse(frame.error());
  Mesh& mesh = held().mesh;
  if (const Status status = held().decoder.decode(frame->surface, mesh); !status) {
    return refuse(status.error());
  }
  CameraBlend& blend = held().blend;
  blend.compute(mesh, key_frame->layout.value_or(MosaicLayout()));
  const Eigen::AlignedBox3f box = box_of_shape();
  return answer(fmt::format(
      R"("vertexCount":{},"box":{{"min":{},"max":{}}},"positions":{},"normals":{},"indices":{},)"
      R"("weights":{},"fill":{})",
      mesh.positions.size(), json_list(box.min()), json_list(box.max()), json_span(mesh.positions),
      json_span(blend.normals()), json_span(mesh.triangles), json_span(blend.weights()),
      json_span(blend.fill())));
}

const char* TELEMESH_EXPORT(open_clip)(double size) {
  const Result<TmvIndex> index =
      index_tmv(static_cast<std::uint64_t>(size), [](std::uint64_t offset, std::size_t count) {
        std::string& block = held().bytes;
        block.resize(count);
        block.resize(host_read_file(static_cast<double>(offset), block.data(), count));
        return std::string_view(block);
      });
  if (!index) return refuse({"This file " + index.error().message});
  std::vector<double>& numbers = held().numbers;
  numbers.clear();
  for (const TmvEntry& entry : index->entries) {
    const MessageHeader& header = entry.header;
    numbers.insert(numbers.end(),
                   {static_cast<double>(entry.offset), static_cast<double>(entry.size()),
                    static_cast<double>(header.track), static_cast<double>(header.flags()),
                    static_cast<double>(header.sender), static_cast<double>(header.timestamp_us)});
  }
  return answer(fmt::format(R"("problem":{},"messages":{})",
                            json_text(index->problem.empty() ? "" : "This file " + index->problem),
                            json_span(numbers)));
}

const char* TELEMESH_EXPORT(place_performer)(std::size_t index, std::size_t count) {
  return answer(R"("offset":)" + json_list(place_on_floor(index, count)));
}

const char* TELEMESH_EXPORT(orbit_view)(double yaw_deg, double pitch_deg, int width, int height,
                                        const float* corners) {
  const Eigen::AlignedBox3f box(Eigen::Vector3f::Map(corners), Eigen::Vector3f::Map(corners + 3));
  const Viewpoint view = orbit_viewpoint(box, yaw_deg, pitch_deg, width, height);
  return answer(fmt::format(R"("cameraFromWorld":{},"focal":{})",
                            json_list(view.camera_from_world.matrix()), view.lens.fx));
}

const char* TELEMESH_EXPORT(write_performer)(std::uint32_t sender, const char* name,
                                             std::size_t size) {
  return answer_with_message(write_performer_message(sender, {std::string(name, size)}));
}

const char* TELEMESH_EXPORT(write_audio)(std::uint32_t sender, int number, double timestamp_us,
                                         double arrival_us, const char* packet, std::size_t size) {
  return answer_with_message(write_message({.track = Track::kAudio,
                                            .sender = sender,
                                            .number = number,
                                            .timestamp_us = static_cast<std::int64_t>(timestamp_us),
                                            .arrival_us = static_cast<std::int64_t>(arrival_us)},
                                           {packet, size}));
}

}  // extern "C"

}  // namespace telemesh
