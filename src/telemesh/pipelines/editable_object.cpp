#include "telemesh/pipelines/editable_object.h"

#include "telemesh/broadcast/cage_owner.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/pacing.h"
#include "telemesh/pipelines/stream_outlet.h"
#include "telemesh/playback/shared_floor.h"

namespace telemesh {
namespace {

void check_weight_count(const SpectralRest& rest, const Mesh& cage) {
  constexpr std::size_t kMostWeights = 500'000'000;
  if (rest.sources().size() * (cage.positions.size() + cage.triangles.size()) > kMostWeights) {
    throw InputError(
        "{} has too many vertices for a cage of {} points.\nSimplify it with convert "
        "--max-triangles, or give a simpler --cage.",
        rest.where(), cage.positions.size());
  }
}

/// Whether it encloses the object is not checked, since that takes as long as the weights do.
Mesh read_cage_file(const std::filesystem::path& path) {
  std::vector<std::string> warnings;
  Model model = read_model(path, warnings);
  Mesh cage;
  cage.positions = std::move(model.positions);
  cage.triangles = std::move(model.triangles);
  return value_or_throw(closed_cage(std::move(cage)), path.string());
}

GreenCoordinates coordinates_in_cage(const SpectralRest& rest,
                                     const std::filesystem::path& cage_file, Executor& executor) {
  const std::vector<Eigen::Vector3f> points = rest.in_own_order(rest.model().positions);
  Mesh cage = cage_file.empty() ? cage_around(rest.surface()) : read_cage_file(cage_file);
  check_weight_count(rest, cage);
  if (!cage_file.empty()) ok_or_throw(check_enclosure(cage, points), cage_file.string());
  return {std::move(cage), points, executor};
}

}  // namespace

EditableObject::EditableObject(DeformingInput& input, const std::filesystem::path& cage,
                               Executor& executor)
    : coordinates_(coordinates_in_cage(input.rest(), cage, executor)),
      source_(input.rest_for({}), {}) {}

void EditableObject::stream(const StreamJob& job, std::unique_ptr<Uplink> uplink,
                            Progress& progress, StreamReport& report) {
  // A room forgets a track that is silent for long.
  constexpr std::int64_t kRepeatUs = 1'000'000;
  if (!uplink->adapts())
    throw InputError(
        "That server is of before deforming objects.\nUpdate it, or leave out --mode.");
  const std::uint32_t sender = uplink->sender();
  StreamOutlet outlet(job, *uplink);
  const Asset cage = *make_asset(write_cage(coordinates_.cage()));
  CageOwner owner(coordinates_.cage().positions, cage.name);
  SpectralEncoder encoder;
  SpectralFrame frame;
  CageState told;
  std::int64_t told_us = 0;
  bool is_known = false;
  const auto introduce = [&] {
    outlet.publish(
        write_performer_message(sender, {job.name, floor_from_model(source_.object().head().box)}));
    // The cage is small, and editing need not wait for the finer levels and the textures.
    const std::span<const Asset> own = source_.assets();
    const std::size_t early = std::min<std::size_t>(own.size(), 3);
    for (const std::span<const Asset> assets : {own.first(early), {&cage, 1}, own.subspan(early)}) {
      for (const Asset& asset : assets) {
        for (std::string& piece : write_asset_messages(sender, asset, 0, Track::kNamedAsset))
          outlet.publish(std::move(piece));
      }
    }
    encoder.restart();
  };

  job.on_ready();
  for (const Stopwatch clock;;) {
    if (rest_while_unwatched({&uplink, 1}, progress)) is_known = false;
    progress.advance("streaming", 0, 0);
    outlet.tracks(false);
    const std::vector<CageEdit> edits =
        uplink->edits().take(std::chrono::milliseconds(is_known ? 50 : 0));
    const auto now_us = static_cast<std::int64_t>(1000 * clock.elapsed_ms());
    for (const CageEdit& edit : edits) owner.apply(edit, now_us);
    owner.release_the_silent(now_us);
    const CageState state = owner.state();
    if (is_known && state == told && now_us - told_us < kRepeatUs) continue;

    const MessageHeader header{.sender = sender,
                               .number = static_cast<int>(report.frames++ % (1U << 31)),
                               .timestamp_us = now_us,
                               .arrival_us = unix_time_us() + uplink->clock_offset_us()};
    if (!is_known) introduce();
    if (!is_known || state.moved != told.moved)
      frame = source_.frame_of(coordinates_.deform(owner.points()));
    frame.is_held = true;
    const std::string message = encoder.encode(frame, header);
    outlet.publish(message);
    outlet.publish(light_spectral_message(*read_message(message)));
    outlet.publish(write_cage_message(state, header));
    told = state;
    told_us = now_us;
    is_known = true;
    report.bytes = outlet.bytes();
    report.duration_s = clock.elapsed_ms() / 1000;
  }
}

}  // namespace telemesh
