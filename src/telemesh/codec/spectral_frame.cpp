#include "telemesh/codec/spectral_frame.h"

#include <Eigen/LU>
#include <span>

#include "telemesh/codec/asset.h"
#include "telemesh/codec/spectral_head.h"

namespace telemesh {
namespace {

constexpr int kSpectralFrameVersion = 1;
constexpr int kSpectralIsHeld = 0x10;
constexpr std::size_t kSpectralKeyStart = Asset::kNameSize + 8;
/// So many coefficients share a predictor.
constexpr std::size_t kSpectralBand = 3 * 80;

/// A coefficient is guessed as a sum of its last two values, with weights in sixteenths.
struct BandPredictor {
  std::int32_t of_last = 0;
  std::int32_t of_before_last = 0;

  [[nodiscard]] std::int32_t guess(const SpectralLayerHistory& history, std::size_t i) const {
    return within_coded_range((std::int64_t{of_last} * history.last[i] +
                               std::int64_t{of_before_last} * history.before_last[i] + 8) >>
                              4);
  }
};

/// By least squares, in which the few large coefficients count for no more than the others.
BandPredictor best_predictor(std::span<const std::int32_t> values,
                             const SpectralLayerHistory& history, std::size_t begin,
                             std::size_t end) {
  Eigen::Matrix2d sums = 1e-3 * Eigen::Matrix2d::Identity();
  Eigen::Vector2d right = Eigen::Vector2d::Zero();
  for (std::size_t i = begin; i < end; ++i) {
    const Eigen::Vector2d known(history.last[i], history.before_last[i]);
    const double weight = 1 / std::pow(1 + history.sizes[i / 3] / double{ScaledNumbers::kOne}, 2);
    sums += weight * known * known.transpose();
    right += weight * values[i] * known;
  }
  const Eigen::Array2d best = (16 * sums.inverse() * right).array().round();
  return {static_cast<std::int32_t>(std::clamp(best[0], -16.0, 47.0)),
          static_cast<std::int32_t>(std::clamp(best[1], -16.0, 15.0))};
}

template <typename Coder>
void code_coefficients(Coder& coder, std::span<std::int32_t> values,
                       SpectralLayerHistory& history) {
  const bool is_first = history.last.empty();
  history.last.resize(values.size());
  history.before_last.resize(values.size());
  history.sizes.resize(values.size() / 3);
  BandPredictor predictor;
  std::uint64_t sum = 0;
  RecentSize recent(16 * ScaledNumbers::kOne, 3);
  RecentSize recent_before = recent;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i % kSpectralBand == 0 && !is_first) {
      if (Coder::kIsEncoding)
        predictor = best_predictor(values, history, i, std::min(i + kSpectralBand, values.size()));
      predictor.of_last =
          static_cast<std::int32_t>(coder.code_plain(predictor.of_last + 16, 6)) - 16;
      predictor.of_before_last =
          static_cast<std::int32_t>(coder.code_plain(predictor.of_before_last + 16, 5)) - 16;
    }
    // The size that the triple had, times how its neighbours' sizes have changed since.
    const std::uint64_t before = history.sizes[i / 3];
    const std::uint64_t scaled = before * (recent.guess() + 8) / (recent_before.guess() + 8);
    const std::uint64_t size = is_first ? recent.guess() : (2 * scaled + recent.guess()) / 3;
    const std::int32_t guess = predictor.guess(history, i);
    const std::int32_t rest =
        history.numbers.code(coder, values[i] - guess,
                             static_cast<std::uint32_t>(std::min<std::uint64_t>(size, 1U << 29)));
    values[i] = within_coded_range(std::int64_t{guess} + rest);
    sum += ScaledNumbers::kOne * static_cast<std::uint64_t>(std::abs(rest));
    recent.learn(rest);
    recent_before.learn_size(before);
    if (i % 3 != 2) continue;
    history.sizes[i / 3] = static_cast<std::uint32_t>(is_first ? sum / 3 : (6 * before + sum) / 9);
    sum = 0;
  }
  history.before_last = std::exchange(history.last, {values.begin(), values.end()});
}

template <typename Coder>
void code_light_layer(Coder& coder, SpectralFrame& frame, SpectralHistory& history) {
  for (std::size_t i = 0; i < frame.placement.size(); ++i) {
    std::int32_t& value = history.placement[i];
    value = frame.placement[i] = within_coded_range(
        std::int64_t{value} + history.placement_sizes[i].code(coder, history.layers[0].numbers,
                                                              frame.placement[i] - value));
  }
  code_coefficients(coder, std::span(frame.coefficients).first(3 * frame.light_triples),
                    history.layers[0]);
}

template <typename Coder>
void code_corrections(Coder& coder, std::span<std::int32_t> values) {
  BitModel is_any;
  ScaledNumbers numbers;
  RecentSize recent(ScaledNumbers::kOne, 5);
  for (std::size_t i = 0; i < values.size() && !coder.has_failed(); i += 3) {
    if (!coder.code(is_any, (values[i] | values[i + 1] | values[i + 2]) != 0)) continue;
    for (std::int32_t& value : values.subspan(i, 3)) value = recent.code(coder, numbers, value);
  }
}

SpectralHistory fresh_spectral_history() {
  SpectralHistory history;
  history.placement[3] = SpectralFrame::kRotationSteps;
  history.placement_sizes.fill(RecentSize(256 * ScaledNumbers::kOne, 1));
  return history;
}

}  // namespace

std::string SpectralEncoder::encode(const SpectralFrame& given, MessageHeader header) {
  SpectralFrame frame = given;
  std::string start = frame.object;
  ByteWriter start_writer(start);
  start_writer.write<std::uint16_t>(frame.light_triples);
  start_writer.write<std::uint16_t>(frame.coefficients.size() / 3);
  start_writer.write<std::uint32_t>(frame.corrections.size() / 3);
  header.track = Track::kSpectral;
  header.is_key = !key_us_ || start != key_start_ || header.timestamp_us < *key_us_ ||
                  header.timestamp_us - *key_us_ > 980'000;
  if (header.is_key) {
    key_us_ = header.timestamp_us;
    key_start_ = start;
    history_ = fresh_spectral_history();
  }
  std::string payload(
      1, static_cast<char>(kSpectralFrameVersion | (frame.is_held ? kSpectralIsHeld : 0)));
  if (header.is_key) payload += start;
  std::array<BinaryEncoder, 3> coders;
  code_light_layer(coders[0], frame, history_);
  code_coefficients(coders[1], std::span(frame.coefficients).subspan(3 * frame.light_triples),
                    history_.layers[1]);
  code_corrections(coders[2], frame.corrections);
  for (BinaryEncoder& coder : std::span(coders).first(2)) {
    const std::string bytes = coder.finish();
    ByteWriter(payload).write<std::uint16_t>(bytes.size());
    payload += bytes;
  }
  if (!frame.corrections.empty()) payload += coders[2].finish();
  return write_message(header, payload);
}

std::string light_spectral_message(const Message& message) {
  ByteReader reader(message.payload);
  reader.read_bytes(1 + (message.header.is_key ? kSpectralKeyStart : 0));
  reader.read_bytes(reader.read<std::uint16_t>());
  MessageHeader header = message.header;
  header.track = Track::kSpectralLight;
  return write_message(header,
                       message.payload.substr(0, message.payload.size() - reader.rest().size()));
}

std::string spectral_object_named_in(std::string_view payload) {
  return std::string(payload.size() > Asset::kNameSize ? payload.substr(1, Asset::kNameSize) : "");
}

Result<SpectralFrame> SpectralDecoder::decode(const Message& message) {
  const Error damage{"a frame of a deforming object is damaged"};
  ByteReader reader(message.payload);
  const int form = reader.read<std::uint8_t>();
  if (!std::exchange(has_key_, false) && !message.header.is_key)
    return Error{"a frame of a deforming object lacks the key before it"};
  if ((form & 0x0F) > kSpectralFrameVersion)
    return Error{"a deforming object is of a newer version. Update telemesh"};
  if (message.header.is_key) {
    object_ = reader.read_bytes(Asset::kNameSize);
    light_triples_ = reader.read<std::uint16_t>();
    triples_ = reader.read<std::uint16_t>();
    corrected_vertices_ = reader.read<std::uint32_t>();
    history_ = fresh_spectral_history();
    if (light_triples_ > triples_ || triples_ > NodeHarmonics::kMostTriples ||
        corrected_vertices_ > SpectralHead::kMostVertices)
      return damage;
  }
  BinaryDecoder light(reader.read_bytes(reader.read<std::uint16_t>()));
  // Once a frame has come without the rest, what follows of it cannot be decoded.
  if (reader.rest().empty()) {
    triples_ = light_triples_;
    corrected_vertices_ = 0;
  }
  SpectralFrame frame{.object = object_,
                      .is_held = (form & kSpectralIsHeld) != 0,
                      .coefficients = std::vector<std::int32_t>(3 * triples_),
                      .light_triples = light_triples_};
  code_light_layer(light, frame, history_);
  if (reader.has_failed() || light.has_failed()) return damage;
  if (!reader.rest().empty()) {
    BinaryDecoder fine(reader.read_bytes(reader.read<std::uint16_t>()));
    code_coefficients(fine, std::span(frame.coefficients).subspan(3 * light_triples_),
                      history_.layers[1]);
    if (fine.has_failed()) return damage;
  }
  if (corrected_vertices_ > 0) {
    BinaryDecoder coder(reader.rest());
    frame.corrections.resize(3 * corrected_vertices_);
    code_corrections(coder, frame.corrections);
    if (coder.has_failed()) return damage;
  }
  has_key_ = true;
  return frame;
}

}  // namespace telemesh
