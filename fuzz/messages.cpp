// A libFuzzer entry for what comes over the network, or from the command line.

#include "as_bytes.h"
#include "telemesh/capture/devices/device_request.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/cli/without_tokens.h"
#include "telemesh/core/bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/numbered_files.h"
#include "telemesh/network/control.h"
#include "telemesh/network/holdings.h"
#include "telemesh/network/hub.h"
#include "telemesh/network/node_messages.h"
#include "telemesh/network/room_url.h"

namespace telemesh {
namespace {

struct DeafBus final : Bus {
  void publish(std::string /*subject*/, std::string /*bytes*/) override {}
  void subscribe(std::string /*subject*/) override {}
  void unsubscribe(std::string /*subject*/) override {}
  [[nodiscard]] bool is_connected() const override { return true; }
};

}  // namespace

/// What strangers say to a server, and the values of options.
extern "C" int fuzz_control(const std::uint8_t* data, std::size_t size) {
  const std::string_view text = as_bytes(data, size);
  std::ignore = read_control(text);
  std::ignore = read_node_message(text);
  std::ignore = read_advice(text);
  std::ignore = RoomUrl::parse(text);
  std::ignore = FrameRanges::parse(text);
  std::ignore = NamePattern::parse(text);
  const std::string argument(text);
  std::ignore = without_tokens(text, std::array{"telemesh", argument.c_str(), argument.c_str()});
  try {
    parse_device_request(std::string(text), std::array<std::string_view, 5>{"depth", "color", "fps",
                                                                            "sync", "delay_us"});
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

/// What a node sends of a camera with 16 by 12 pixels.
extern "C" int fuzz_node_frame(const std::uint8_t* data, std::size_t size) {
  const Result<PackedFrame> packed =
      read_frame_packet(*packet_of({.track = kFrameTrack}, as_bytes(data, size)));
  if (!packed) return 0;
  Camera camera;
  camera.depth = {.width = 16, .height = 12};
  CameraFrame frame;
  try {
    unpack_frame(*packed, camera, frame, ColorUnpacking::kLater);
    if (!frame.color.empty()) unpack_color_part(*packed, camera, {3, 2, 9, 8}, frame);
    unpack_frame(*packed, camera, frame);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

/// What another server says to one with a viewer and a sender: blocks, each after a byte that says
/// on which subject it comes. A block may also be the payload of a sound message in a sound piece.
extern "C" int fuzz_bridge(const std::uint8_t* data, std::size_t size) {
  constexpr std::array<const char*, 4> kSubjects = {".data", ".presence", ".needs", ".data"};
  DeafBus bus;
  Member viewer;
  Member sender;
  Hub hub(&bus);
  Moment now = Moment() + std::chrono::hours(1);
  Outbox& outbox = hub.open("a")->add_viewer(viewer, "", {}, now)->outbox;
  hub.open("a")->add_sender(1, sender, now);
  hub.refresh(now);
  std::uint64_t sequence = 0;
  for (ByteReader reader(as_bytes(data, size)); !reader.rest().empty() && !reader.has_failed();) {
    const auto kind = reader.read<std::uint8_t>();
    std::string bytes;
    if (kind % 4 == 3) {
      ByteWriter piece(bytes);
      piece.write<std::uint16_t>(0x0101);
      piece.write<std::uint64_t>(7);
      piece.write<std::uint64_t>(sequence++);
      const MessageHeader header{.track = static_cast<Track>(reader.read<std::uint8_t>()),
                                 .is_key = (kind & 4) != 0,
                                 .is_last = (kind & 8) != 0,
                                 .sender = 2,
                                 .number = reader.read<std::uint8_t>()};
      bytes += write_message(header, reader.read_block());
    } else {
      bytes = reader.read_block();
    }
    now += std::chrono::milliseconds(kind / 16 * 100);
    hub.receive(RoomBridge::subject_of("a") + kSubjects[kind % 4], bytes, now);
    hub.refresh(now);
    while (!outbox.empty()) outbox.pop();
  }
  return 0;
}

}  // namespace telemesh
