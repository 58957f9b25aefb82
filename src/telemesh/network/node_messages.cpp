#include "telemesh/network/node_messages.h"

#include "telemesh/core/bytes.h"
#include "telemesh/core/printable.h"
#include "telemesh/network/checked_json.h"

namespace telemesh {

// As the library's own macro, which takes no other kind of JSON than its default.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define TELEMESH_JSON_FIELDS(Type, ...)                                              \
  inline void to_json(CheckedJson& nlohmann_json_j, const Type& nlohmann_json_t) {   \
    NLOHMANN_JSON_PASTE(NLOHMANN_JSON_TO, __VA_ARGS__)                               \
  }                                                                                  \
  inline void from_json(const CheckedJson& nlohmann_json_j, Type& nlohmann_json_t) { \
    const Type nlohmann_json_default_obj;                                            \
    NLOHMANN_JSON_PASTE(NLOHMANN_JSON_FROM_WITH_DEFAULT, __VA_ARGS__)                \
  }
// NOLINTEND(bugprone-macro-parentheses)

TELEMESH_JSON_FIELDS(NodeCard, rig, device, can_lock_exposure)
TELEMESH_JSON_FIELDS(TimeQuestion, node_us, master_us)
TELEMESH_JSON_FIELDS(NodeStatus, is_synchronized, clock_doubt_us, drift_ppm, period_us,
                     frames_per_second, dropped, unsent, is_exposure_locked, free_bytes,
                     bytes_per_second, take_id, recorded, trouble)
TELEMESH_JSON_FIELDS(NodeOrders, interval_us, take_id, start_us, locks_exposure, is_stage_empty)
TELEMESH_JSON_FIELDS(FileQuestion, take_id)
TELEMESH_JSON_FIELDS(FileOffer, take_id, size, sha256, covered_us)
TELEMESH_JSON_FIELDS(PieceRequest, offset, size)
TELEMESH_JSON_FIELDS(FileReceipt, take_id)

namespace {

/// In the order of NodeMessage.
constexpr std::array<std::string_view, std::variant_size_v<NodeMessage>> kNodeMessageTypes = {
    "", "camera", "time", "status", "orders", "ask", "offer", "fetch", "receipt"};

constexpr bool is_sane_time(std::int64_t time_us) {
  return time_us >= 0 && time_us < std::int64_t{1} << 53;
}

bool make_safe(NodeCard& card) {
  card.device = printable(card.device, 200);
  return true;
}
bool make_safe(const TimeQuestion& time) {
  return is_sane_time(time.node_us) && is_sane_time(time.master_us);
}
bool make_safe(NodeStatus& status) {
  status.trouble = printable(status.trouble, 600);
  return true;
}
bool make_safe(const NodeOrders& orders) {
  return is_sane_time(orders.interval_us) && is_sane_time(orders.start_us) &&
         (orders.take_id.empty() || check_plain_name(orders.take_id));
}
bool make_safe(const PieceRequest& request) { return request.size <= PieceRequest::kLargest; }
template <typename AboutTake>
bool make_safe(const AboutTake& message) {
  return static_cast<bool>(check_plain_name(message.take_id));
}

template <std::size_t Index = 1>
Result<NodeMessage> node_message_in(const CheckedJson& fields) {
  if constexpr (Index == kNodeMessageTypes.size()) {
    return NodeMessage();
  } else {
    if (fields.at("type") != kNodeMessageTypes[Index]) return node_message_in<Index + 1>(fields);
    auto message = fields.get<std::variant_alternative_t<Index, NodeMessage>>();
    if (!make_safe(message)) return Error{"a time, a size or a take's id is out of range"};
    return NodeMessage(std::move(message));
  }
}

}  // namespace

Status check_plain_name(std::string_view name) {
  constexpr std::size_t kLongestName = 128;
  if (name.empty() || name.size() > kLongestName) {
    return Error{fmt::format("must have 1 to {} bytes", kLongestName)};
  }
  if (name.find_first_of(R"(/\:*?"<>|)") != std::string_view::npos ||
      printable(name, kLongestName) != name) {
    return Error{R"(must be printable, and have none of / \ : * ? " < > |)"};
  }
  if (name.starts_with('.') || name.starts_with(' ') || name.ends_with('.') ||
      name.ends_with(' ')) {
    return Error{"must not begin or end with a dot or a space"};
  }
  return {};
}

std::string write_node_message(const NodeMessage& message) {
  CheckedJson fields = CheckedJson::object();
  std::visit(
      [&]<typename Kind>(const Kind& known) {
        if constexpr (!std::is_same_v<Kind, std::monostate>) fields = known;
      },
      message);
  fields["type"] = kNodeMessageTypes[message.index()];
  return fields.dump(-1, ' ', false, CheckedJson::error_handler_t::replace);
}

Result<NodeMessage> read_node_message(std::string_view text) {
  try {
    return node_message_in(CheckedJson::parse(text));
  } catch (const CheckedJson::exception&) {
    return Error{"a text message is not JSON, or a field of it is of the wrong type"};
  }
}

SharedPacket frame_packet(const PackedFrame& frame) {
  std::string payload;
  payload.reserve(frame.size() + 12);
  ByteWriter writer(payload);
  for (const std::string* image : {&frame.depth, &frame.jpeg, &frame.mask})
    writer.write_block(*image);
  if (payload.size() > MessageHeader::kLargestPayload) return nullptr;
  return packet_of({.track = kFrameTrack, .timestamp_us = frame.timestamp_us}, payload);
}

Result<PackedFrame> read_frame_packet(const Packet& packet) {
  ByteReader reader(packet.payload());
  PackedFrame frame{packet.header.timestamp_us};
  for (std::string* image : {&frame.depth, &frame.jpeg, &frame.mask}) *image = reader.read_block();
  if (reader.has_failed() || !is_sane_time(frame.timestamp_us))
    return Error{"a frame is cut off, or has no time"};
  return frame;
}

SharedPacket piece_packet(std::uint64_t offset, std::string_view bytes) {
  return packet_of({.track = kPieceTrack, .timestamp_us = static_cast<std::int64_t>(offset)},
                   bytes);
}

}  // namespace telemesh
