#include "telemesh/pipelines/import_take.h"

#include <gmock/gmock.h>

#include "support/recorder_files.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/capture/open_frames.h"
#include "telemesh/capture/sound_alignment.h"
#include "telemesh/core/random.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/take.h"
#include "telemesh/io/wav_writer.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/studio/virtual_microphone.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {
namespace {

struct ImportWarnings final : Progress {
  void warn(std::string_view message) override { text += message; }
  std::string text;
};

class Importing : public testing::Test {
 protected:
  static AzureFile steady_file(int frames, std::int64_t start_ns = 0) {
    AzureFile file{.captures = {}, .start_ns = start_ns};
    for (int n = 0; n < frames; ++n)
      file.captures.push_back({default_timestamp_us(n), static_cast<std::uint16_t>(1000 + n)});
    return file;
  }

  void add_source(const std::string& name, std::string_view bytes) {
    write_file(folder / name, bytes);
    job.sources.push_back(folder / name);
  }

  /// A microphone in a room with echoes, whose recording starts at `clock`'s zero.
  void put_sound(const std::string& name, std::size_t microphone, CameraClock clock, double seconds,
                 float noise = 0, std::uint64_t voice = 1) {
    std::vector<std::int16_t> samples =
        record_sound({microphone, {0, 1.2F, 2.5F}, clock}, 0, seconds, voice);
    Random random(microphone);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const double hum = std::sin(2 * std::numbers::pi * 50 * static_cast<double>(i) / 48'000);
      samples[i] =
          static_cast<std::int16_t>(samples[i] / 2.0 + noise * (random.normal() + 3 * hum));
    }
    write_file(folder / name, encode_wav(samples, 48'000));
  }

  ImportReport run() { return import_take(job, serial_executor(), warnings); }

  ScratchFolder folder;
  ImportJob job{{}, folder / "take"};
  ImportWarnings warnings;
};

TEST_F(Importing, SoundGivesOffsetAndDriftWithinAMillisecondUnderNoiseAndEcho) {
  for (const float noise : {0.0F, 1000.0F}) {
    put_sound("a.wav", 0, {}, 8, noise);
    const HeardSound reference = listen_to(folder / "a.wav", 0);
    for (const CameraClock clock : {CameraClock{12'345, 0}, {-3'210'987, 300}, {5'000'001, -100}}) {
      put_sound("b.wav", 1, clock, 8, noise);
      const ClockMap map = align_sounds(reference, listen_to(folder / "b.wav", 0)).value();
      for (const std::int64_t reading_us : {0, 8'000'000}) {
        EXPECT_NEAR(map(reading_us), 1e6 * clock.true_time_s(1e-6 * reading_us), 1000);
      }
    }
    put_sound("b.wav", 1, {60'000'000}, 8, noise);
    EXPECT_FALSE(align_sounds(reference, listen_to(folder / "b.wav", 0)));
    EXPECT_FALSE(align_sounds(reference, {std::vector<std::int16_t>(50'000)}));
    EXPECT_FALSE(align_sounds(reference, {}));
  }
}

TEST_F(Importing, FramesAreGroupedByTheClockThatSoundGivesAndTheSoundIsCutToThem) {
  AzureFile late = steady_file(40, 900'000'000'000);
  late.captures.erase(late.captures.begin() + 5);
  add_source("a.mkv", steady_file(40).bytes());
  add_source("b.mkv", late.bytes());
  put_sound("a.wav", 0, {}, 1.4);
  put_sound("b.wav", 1, {305'000}, 1.4);
  put_sound("voice.wav", 2, {-2'000'000}, 5);
  job.sound = folder / "voice.wav";
  const ImportReport report = run();
  EXPECT_EQ(report.frames, 31U);
  EXPECT_EQ(report.cameras[1].timing.dropped, 1U);
  EXPECT_NEAR(report.cameras[1].timing.skew_us, 5000, 100);
  EXPECT_NEAR(report.sound_start_us.value(), -2'300'000, 100);

  const Take take = open_take(job.output);
  EXPECT_NEAR(take.rig.cameras[1].clock_offset_us, 305'000 - 900'000'000, 100);
  const CameraFolder first(take.folder, take.rig.cameras[0]);
  const CameraFolder second(take.folder, take.rig.cameras[1]);
  CameraFrame frame;
  first.read(6, frame);
  EXPECT_EQ(frame.depth(0, 0), 1015);
  second.read(6, frame);
  EXPECT_EQ(frame.depth(0, 0), 1006);
  EXPECT_TRUE(second.dropped(5));
  const HeardSound written = listen_to(first.sound_file().value(), 0);
  EXPECT_NEAR(align_sounds(listen_to(folder / "a.wav", 0), written).value().offset_us, 300'000,
              100);
}

TEST_F(Importing, AClapPlacesASeparateRecordersSound) {
  add_source("a.mkv", steady_file(12).bytes());
  Random random(3);
  std::vector<std::int16_t> samples(std::size_t{3} * 44'100);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double age_s = static_cast<double>(i) / 44'100 - 1.234;
    const double voice = age_s < -0.5 ? 6000 * std::sin(0.03 * static_cast<double>(i)) : 0;
    samples[i] = static_cast<std::int16_t>(
        voice + random.normal() * (100 + (age_s < 0 ? 0 : 6000 * std::exp(-age_s / 0.02))));
  }
  job.sound = folder / "voice.wav";
  write_file(job.sound, encode_wav(samples, 44'100));
  EXPECT_THAT(refusal_of([&] { run(); }), mentions("voice.wav", "--clap"));
  job.clap_frame = 6;
  EXPECT_NEAR(run().sound_start_us.value(), 200'000 - 1'234'000, 1000);
  samples.resize(20'000);
  EXPECT_FALSE(find_clap_us({samples}));
}

TEST_F(Importing, MovementGivesTheOffsetsWhenThereIsNoSound) {
  StudioOptions options{
      .frame_count = 75, .camera_count = 3, .with_color = false, .with_masks = false};
  options.sensor.depth = options.sensor.depth.scaled(0.5);
  options.flaws = {.clock_offset_ms = 400, .drop_share = 0.05};
  const VirtualStudio studio(options, serial_executor());
  std::vector<FrameGroup> groups(options.frame_count);
  for (const int number : studio.frame_numbers()) studio.read(number, groups[number]);
  std::vector<Footage> footage(3);
  for (std::size_t k = 0; k < 3; ++k) {
    std::vector<const DepthImage*> images;
    for (const FrameGroup& group : groups) {
      if (group.views[k].depth.empty()) continue;
      footage[k].depth_times_us.push_back(group.views[k].timestamp_us);
      images.push_back(&group.views[k].depth);
    }
    footage[k].camera = studio.cameras()[k];
    footage[k].read_depth = [images](std::size_t i) { return *images[i]; };
  }
  const auto expect_offsets_within = [&](double tolerance_us) {
    const auto clocks = synchronize(footage, SyncMethod::kMovement, serial_executor(), warnings);
    for (std::size_t k = 0; k < 3; ++k)
      EXPECT_NEAR(clocks[k].take_from_camera(0), 1e6 * studio.instant_s(k, 0), tolerance_us);
  };
  expect_offsets_within(1e6 / 30 / 4);
  for (Footage& one : footage) one.camera.world_from_depth.reset();
  expect_offsets_within(1e6 / 30);
  footage[2].read_depth = [&](std::size_t) { return studio.backgrounds()[2]; };
  footage[2].depth_times_us.resize(20);
  EXPECT_THAT(refusal_of([&] { expect_offsets_within(0); }), mentions("no movement ties cam2"));
}

TEST_F(Importing, RecordingsThatDoNotOverlapAreNamed) {
  add_source("a.mkv", steady_file(3).bytes());
  add_source("b.mkv", steady_file(3, 60'000'000'000).bytes());
  EXPECT_THAT(refusal_of([&] { run(); }), mentions("do not overlap in time", "a.mkv", "b.mkv"));
  EXPECT_FALSE(std::filesystem::exists(job.output));
  job.sync = SyncMethod::kStart;
  EXPECT_EQ(run().frames, 3U);
}

TEST_F(Importing, WiredCamerasKeepTheirClockAndACutOffOneLosesNothingWithWhole) {
  AzureFile file = steady_file(10);
  file.wiring = "MASTER";
  add_source("x/out.mkv", file.bytes());
  file.wiring = "SUBORDINATE";
  file.start_ns = 160'000;
  add_source("y/out.mkv", file.bytes().substr(0, file.bytes().size() * 45 / 100));
  const ImportReport report = run();
  EXPECT_EQ(report.frames, 4U);
  EXPECT_EQ(report.cameras[1].camera.name, "cam1");
  EXPECT_EQ(report.cameras[1].timing.skew_us, 160);
  EXPECT_THAT(warnings.text, mentions("cut off", "--whole"));
  EXPECT_THAT(warnings.text, testing::Not(mentions("movement")));
  job.extent = FootageSource::Extent::kWhole;
  EXPECT_THAT(refusal_of([&] { run(); }), mentions("already a take", "--overwrite"));
  job.overwrite = true;
  EXPECT_EQ(run().frames, 10U);
  job.sources = {job.output / "cam0"};
  EXPECT_THAT(refusal_of([&] { run(); }), mentions("would remove the source"));
}

TEST_F(Importing, ARecordingReadsAsTheTakeMadeOfItWhereColourIsMissing) {
  AzureFile file = steady_file(4);
  file.captures[0].color = encode_jpeg(ColorImage(1280, 720, {9, 99, 199}));
  add_source("a.mkv", file.bytes());
  EXPECT_EQ(run().cameras[0].without_color, 2U);
  EXPECT_EQ(slurp(job.output / "a/color/000000.jpg"), file.captures[0].color);
  const auto direct = open_frames(job.sources[0], {}, serial_executor(), warnings);
  const auto imported = open_frames(job.output, {}, serial_executor(), warnings);
  EXPECT_EQ(direct->cameras()[0].depth, imported->cameras()[0].depth);
  for (int number = 0; number < 4; ++number) {
    FrameGroup a;
    FrameGroup b;
    direct->read(number, a);
    imported->read(number, b);
    EXPECT_EQ(a.timestamp_us, b.timestamp_us);
    EXPECT_TRUE(a.views[0].depth == b.views[0].depth && a.views[0].color == b.views[0].color);
    EXPECT_EQ(b.views[0].color.empty(), number >= 2);
  }
}

TEST_F(Importing, ImagesNeedALensOfTheirSizeAndADamagedOneCostsItsFrameAlone) {
  for (const char* name : {"cam/depth/0.png", "cam/depth/2.png"})
    write_file(folder / name, encode_png(DepthImage(64, 48, 4000)));
  write_file(folder / "cam/depth/1.png", "\x89PNG");
  job.sources = {folder / "cam"};
  EXPECT_THAT(refusal_of([&] { run(); }), mentions("no usable lens", "--intrinsics"));
  Camera other;
  other.name = "cam";
  other.depth = Lens::pinhole(128, 96, 100);
  job.footage.calibration = folder / "other.json";
  write_file(job.footage.calibration, format_rig({{other}, ""}));
  EXPECT_THAT(refusal_of([&] { run(); }), mentions("another resolution", "128x96", "64x48"));

  job.footage = {.intrinsics = {{50, 50, 31.5, 23.5}}, .depth_unit_m = 0.0005, .roll_deg = 90};
  const ImportedCamera camera = run().cameras[0];
  EXPECT_EQ(camera.written, 2U);
  EXPECT_EQ(camera.median_depth_m, 2);
  EXPECT_THAT(warnings.text, mentions("1.png"));
  // Turned clockwise, the camera's right points down.
  EXPECT_NEAR(camera.camera.world_from_depth->linear()(1, 0), -1, 1e-9);
}

}  // namespace
}  // namespace telemesh
