#include <gmock/gmock.h>

#include "program.h"
#include "telemesh/core/random.h"
#include "telemesh/io/wav_writer.h"

namespace telemesh {
namespace {

using testing::HasSubstr;

/// A take of four chunks, with sound, noise that is steadied, and frames that cannot be read.
class Shards : public Program {
 protected:
  void SetUp() override {
    std::vector<Camera> cameras = camera_ring(3);
    TakeWriter writer(folder / "take", {cameras, ""});
    Random random(1);
    for (int number = 0; number < 100; ++number) {
      std::vector<CameraFrame> frames =
          film(cameras, {ball({0.002F * static_cast<float>(number), 0, 0}, 0.3F), nullptr,
                         [](const Eigen::Vector3f& p) { return to_rgb(300 * p.cwiseAbs()); }});
      for (std::size_t k = 0; k < frames.size(); ++k) {
        for (std::uint16_t& depth : frames[k].depth.pixels())
          depth += depth > 0 ? random.index(15) : 0;
        frames[k].timestamp_us = default_timestamp_us(number);
        writer.write_frame(k, number, frames[k]);
      }
    }
    writer.commit();
    const std::filesystem::path first = folder / "take" / cameras[0].name;
    std::vector<std::int16_t> noise(160'000);
    for (std::int16_t& sample : noise) sample = static_cast<std::int16_t>(random.index(9000));
    spill(first / "audio.wav", encode_wav(noise, 48'000));
    for (const char* name : {"000059.png", "000060.png"}) spill(first / "depth" / name, "broken");
  }
};

TEST_F(Shards, JoinIntoWhatOneProcessWritesAlsoAfterAKill) {
  ASSERT_EQ(run("$T reconstruct take -r 5 -o whole.tmv && $T convert whole.tmv -o sound.wav"), 0)
      << err;
  ASSERT_EQ(run("for i in 0 1 2 3 4; do $T reconstruct take -r 5 --shard $i/5 -o "
                "'five-{shard}.tmv' || exit; done; "
                "$T convert $(ls -r five-*) -o five.tmv"),
            0)
      << err;
  EXPECT_TRUE(slurp(folder / "five.tmv") == slurp(folder / "whole.tmv"));

  const std::string first = "$T reconstruct take -r 5 --shard 0/5 -o full.tmv";
  EXPECT_EQ(run("trap '' XFSZ; ulimit -f 4; " + first), 1);
  EXPECT_THAT(err, HasSubstr("File too large"));
  EXPECT_EQ(run("test ! -e full.tmv && " + first + " && cmp full.tmv five-0000.tmv"), 0) << err;

  // It cannot get past frame 55, which never comes, and is killed there.
  ASSERT_EQ(
      run("f=$(ls take/*/color/000055.* | head -1); mv $f kept; mkfifo $f; "
          "$T reconstruct take -r 5 --shard 0/1 -o one.tmv & "
          "timeout 100 sh -c 'until ls one.tmv.*/000000.tmv; do sleep 0.01; done'; kill -9 $!; "
          "wait; "
          "rm $f; mv kept $f; $T reconstruct take -r 5 --shard 0/1 -o one.tmv --report r.json && "
          "$T convert one.tmv -o joined.tmv"),
      0)
      << err;
  EXPECT_GE(json("r.json")["kept_frames"], 30);
  EXPECT_TRUE(slurp(folder / "joined.tmv") == slurp(folder / "whole.tmv"));
  EXPECT_THAT(err, HasSubstr("lacks 2 frames"));
  EXPECT_NE(run("ls -d one.tmv.*"), 0);

  // A finished shard is kept, unless it is damaged or had to skip frames.
  ASSERT_EQ(run("for d in take/*/depth; do cp $d/000058.png $d/000059.png; done; printf x | dd "
                "of=five-0004.tmv bs=1 seek=70 conv=notrunc; "
                "for i in 0 1 4; do $T reconstruct take -r 5 --shard $i/5 -o 'five-{shard}.tmv' "
                "--report 'r{shard}.json' || exit; done; "
                "$T convert five-* -o five.tmv"),
            0)
      << err;
  EXPECT_EQ(json("r0000.json")["kept_frames"], 30);
  EXPECT_EQ(json("r0001.json")["frames"].size(), 30);
  EXPECT_THAT(out, HasSubstr("five.tmv: 99 frames"));
}

TEST_F(Shards, ComeFromTheSchedulerAndAreCheckedWhenJoined) {
  const std::string make = " $T reconstruct take -r 5 --frames 0:40 --shard auto -o s.tmv";
  ASSERT_EQ(run("SLURM_ARRAY_TASK_ID=1 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=2" + make), 0)
      << err;
  ASSERT_EQ(run("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2" + make), 0) << err;
  ASSERT_EQ(
      run("$T convert s-0000.tmv s-0001.tmv --frames 29:31 -o m_%d.ply && ls m_29.ply m_30.ply"), 0)
      << err;

  ASSERT_EQ(run("for i in 0 2; do $T reconstruct take -r 5 --bits 9 --frames 0:3 --shard $i/3 -o "
                "o$i.tmv; done"),
            0);
  for (const auto& [line, words] : std::map<std::string, std::string>{
           {"$T convert o0.tmv o2.tmv -o j.tmv", "Missing: 1"},
           {"$T convert s-0000.tmv o2.tmv -o j.tmv", "different"},
           {"$T convert o0.tmv o0.tmv -o j.tmv", "same shard"},
           {"head -c 900 s-0001.tmv >cut.tmv; $T convert s-0000.tmv cut.tmv -o j.tmv",
            "run that shard again"},
           {"$T reconstruct take -r 5 --frames 0:40 --shard 1/2 -o s-0000.tmv", "would be lost"},
           {"SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MIN=2 SLURM_ARRAY_TASK_MAX=2" + make,
            "would be lost"},
           {"$T reconstruct take --shard 0/2 -o j.glb", "cannot be made in shards"},
           {"SLURM_ARRAY_TASK_ID=7 SLURM_ARRAY_TASK_MAX=7 SLURM_ARRAY_TASK_COUNT=2" + make,
            "gaps"}}) {
    EXPECT_EQ(run(line), 1) << line;
    EXPECT_THAT(err, HasSubstr(words));
  }
  EXPECT_EQ(run("$T reconstruct take --shard 2/2 -o j.tmv"), 2);
  EXPECT_FALSE(std::filesystem::exists(folder / "j.tmv"));

  ASSERT_EQ(run("rm m_*; touch m_31.ply; $T reconstruct take -r 5 --frames 0:33 --shard 1/2 -o "
                "m_%d.ply -q >log; ls m_*"),
            0)
      << err;
  EXPECT_EQ(out, "m_30.ply\nm_31.ply\nm_32.ply\n");
}

}  // namespace
}  // namespace telemesh
