#include "telemesh/pipelines/encode_spectral.h"

#include "telemesh/broadcast/spectral_source.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/io/files.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/pipelines/stream_models.h"
#include "telemesh/pipelines/viewer_page.h"
#include "telemesh/playback/shared_floor.h"

namespace telemesh {
namespace {

constexpr std::uint32_t kSpectralSender = 1;

/// Codes frames, decodes them as a receiver would, and keeps the figures.
class MeasuredCoding {
 public:
  MeasuredCoding(DeformingInput& input, const SpectralOptions& options)
      : source(input.rest_for(options), options) {}

  /// `truth` is empty for a frame that is not the input's.
  std::string encode(const SpectralFrame& frame, const MessageHeader& header, int number,
                     std::span<const Eigen::Vector3f> truth) {
    std::string message = encoder_.encode(frame, header);
    std::vector<Eigen::Vector3f> decoded(truth.size());
    const Stopwatch stopwatch;
    const SpectralFrame received =
        value_or_throw(decoder_.decode(*read_message(message)), "A coded frame");
    if (truth.empty()) {
      in_between_bytes += message.size();
      return message;
    }
    source.object().place(source.object().pose_of(received), decoded);
    SpectralFigures figures{.bytes = static_cast<double>(message.size()),
                            .decode_ms = stopwatch.elapsed_ms()};
    for (std::size_t v = 0; v < truth.size(); ++v) {
      const double error = (decoded[v] - truth[v]).cast<double>().norm();
      figures.rms_error += error * error / static_cast<double>(truth.size());
      figures.max_error = std::max(figures.max_error, error);
    }
    figures.rms_error = std::sqrt(figures.rms_error);
    frames.push_back({number, figures});
    return message;
  }

  SpectralReport::Trial summary() {
    SpectralReport::Trial trial{static_cast<int>(source.object().basis()->harmonics().rows()), {}};
    SpectralFigures& all = trial.figures;
    const auto count = static_cast<double>(frames.size());
    for (const auto& [number, one] : frames) {
      all = {all.bytes + one.bytes / count, all.rms_error + one.rms_error * one.rms_error / count,
             std::max(all.max_error, one.max_error), all.decode_ms + one.decode_ms / count};
    }
    all.rms_error = std::sqrt(all.rms_error);
    for (const Asset& asset : source.assets())
      trial.rest_bytes += asset.name == source.object().head().order ? 0 : asset.bytes.size();
    return trial;
  }

  SpectralSource source;
  std::vector<SpectralReport::Frame> frames;
  std::size_t in_between_bytes = 0;

 private:
  SpectralEncoder encoder_;
  SpectralDecoder decoder_;
};

void write_spectral_frames(DeformingInput& input, int in_between, MeasuredCoding& coding,
                           TmvWriter& writer, Progress& progress) {
  const std::span<const int> numbers = input.numbers();
  const int each = in_between + 1;
  if (std::int64_t{numbers.back()} * each > std::numeric_limits<int>::max())
    throw InputError("{}: its frames' numbers are too high for --in-between.",
                     input.path().string());
  SpectralFrame last;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    progress.advance("coding", i, numbers.size());
    const std::vector<Eigen::Vector3f> positions = input.positions(numbers[i]);
    SpectralFrame frame = coding.source.frame_of(positions);
    frame.is_held = numbers.size() == 1;
    const std::int64_t time_us = input.timestamp_us(numbers[i]);
    for (int step = 1; i > 0 && step < each; ++step) {
      const std::int64_t last_us = input.timestamp_us(numbers[i - 1]);
      writer.add(
          coding.encode(coding.source.frame_between(
                            last, frame, static_cast<float>(step) / static_cast<float>(each)),
                        {.sender = kSpectralSender,
                         .number = numbers[i - 1] * each + step,
                         .timestamp_us = last_us + (time_us - last_us) * step / each},
                        0, {}));
    }
    writer.add(coding.encode(
        frame, {.sender = kSpectralSender, .number = numbers[i] * each, .timestamp_us = time_us},
        numbers[i], positions));
    last = std::move(frame);
  }
}

/// On the first two seconds or so.
std::vector<SpectralReport::Trial> sweep_harmonics(DeformingInput& input, SpectralOptions options,
                                                   int chosen, Progress& progress) {
  const std::span<const int> numbers =
      input.numbers().first(std::min<std::size_t>(input.numbers().size(), 60));
  std::vector<std::vector<Eigen::Vector3f>> frames;
  for (const int number : numbers) frames.push_back(input.positions(number));
  const int most = input.rest_for(options).most_harmonics(options.form);
  std::set<int, std::greater<>> counts;
  for (const int sixteenths : {1, 2, 4, 8, 12, 16, 24, 32})
    counts.insert(std::clamp(chosen * sixteenths / 16, 1, most));
  std::vector<SpectralReport::Trial> trials;
  // The most first, so that they are solved once.
  for (const int count : counts) {
    progress.advance("trying", trials.size(), counts.size());
    options.harmonics = count;
    MeasuredCoding coding(input, options);
    for (std::size_t i = 0; i < frames.size(); ++i)
      coding.encode(coding.source.frame_of(frames[i]),
                    {.timestamp_us = input.timestamp_us(numbers[i])}, numbers[i], frames[i]);
    trials.insert(trials.begin(), coding.summary());
  }
  return trials;
}

SpectralReport report_of(const DeformingInput& input, const SpectralJob& job,
                         MeasuredCoding& coding) {
  const SpectralHead& head = coding.source.object().head();
  const std::span<const int> numbers = input.numbers();
  const auto span_us =
      static_cast<double>(input.timestamp_us(numbers.back()) - input.timestamp_us(numbers.front()));
  SpectralReport report{
      .output = job.output,
      .form = job.options.form,
      .vertices = head.vertices,
      .diagonal = head.box.diagonal().norm(),
      .frames_per_second =
          span_us > 0 ? 1e6 * static_cast<double>(numbers.size() - 1) / span_us : 30,
      .written_frames = (numbers.size() - 1) * (job.in_between + 1) + 1,
      .in_between_bytes = coding.in_between_bytes,
      .head_bytes = coding.source.assets()[0].bytes.size(),
      .frames = coding.frames,
      .whole = coding.summary()};
  for (const auto& [name, bytes] : coding.source.assets()) {
    if (name == head.order) continue;
    (name == head.harmonics                      ? report.harmonics_bytes
     : std::ranges::count(head.images, name) > 0 ? report.image_bytes
                                                 : report.shape_bytes) += bytes.size();
  }
  return report;
}

}  // namespace

SpectralReport encode_spectral(DeformingInput& input, const SpectralJob& job, Progress& progress) {
  std::optional<ScratchFile> clip;
  if (extension_of(job.output) == ".html") clip.emplace(job.output, ".tmv");
  TmvWriter writer(clip ? clip->path() : job.output);
  MeasuredCoding coding(input, job.options);
  const std::int64_t start_us = input.timestamp_us(input.numbers()[0]);
  writer.add(write_performer_message(
      kSpectralSender,
      {name_of_models(input.path()), floor_from_model(coding.source.object().head().box)},
      start_us));
  for (const Asset& asset : coding.source.assets()) {
    for (const std::string& piece :
         write_asset_messages(kSpectralSender, asset, start_us, Track::kNamedAsset))
      writer.add(piece);
  }
  write_spectral_frames(input, job.in_between, coding, writer, progress);
  writer.commit();
  if (clip) write_clip_page(InputFile(clip->path()), job.output.stem().string(), job.output);
  SpectralReport report = report_of(input, job, coding);
  if (job.sweeps)
    report.sweep = sweep_harmonics(input, job.options, report.whole.harmonics, progress);
  return report;
}

}  // namespace telemesh
