// Joins a room, and prints the volume of the first ten meshes that come.
//
//   receive_stream ws://127.0.0.1:8080/rooms/main

#include <fmt/format.h>
#include <future>
#include <map>

#include "telemesh/broadcast/frame_decoder.h"
#include "telemesh/core/input_error.h"
#include "telemesh/network/room_client.h"

int main(int argc, char** argv) try {
  using namespace telemesh;
  const RoomUrl url =
      value_or_throw(RoomUrl::parse(argc > 1 ? argv[1] : "127.0.0.1:8080"), "the URL");
  std::map<std::uint32_t, FrameDecoder> decoders;
  int count = 0;
  std::promise<std::string> ended;
  std::optional<RoomClient> client;

  // Both run on the loop's thread.
  RoomClient::Callbacks callbacks;
  callbacks.on_end = [&](const std::string& failure) { ended.set_value(failure); };
  callbacks.on_packet = [&](const SharedPacket& packet) {
    if (!is_mesh_track(packet->header.track) || count == 10) return;
    FrameDecoder& decoder = decoders[packet->header.sender];
    if (!decoder.decode({packet->header, packet->payload()})) return;
    // decoder.painted() has the texture too.
    fmt::print("frame {}: {:.0f} litres\n", packet->header.number,
               1000 * enclosed_volume(decoder.shape()));
    if (++count == 10 && client) client->close();
  };

  EventLoop loop;
  loop.call([&] { client.emplace(loop, ClientOptions{url}, Hello(), callbacks); });
  const std::string failure = ended.get_future().get();
  loop.call([&] { client.reset(); });
  if (!failure.empty()) throw InputError("{}", failure);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
