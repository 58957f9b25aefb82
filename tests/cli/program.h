#pragma once

#include <sys/wait.h>

#include <nlohmann/json.hpp>

#include <algorithm>

#include "support/analytic_scene.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/take_writer.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

/// Runs the real program in a folder with "take": three frames of a moving ball, from five cameras.
class Program : public testing::Test {
 protected:
  void SetUp() override {
    std::vector<Camera> cameras = camera_ring(5);
    cameras[4].name = "=<b>é,4";
    TakeWriter writer(folder / "take", {cameras, ""});
    for (const int number : {1, 2, 4}) {
      std::vector<CameraFrame> frames =
          film(cameras, {ball({0.05F * static_cast<float>(number), 0, 0}, 0.3F), nullptr,
                         [](const Eigen::Vector3f& p) { return to_rgb(300 * p.cwiseAbs()); }});
      for (std::size_t k = 0; k < frames.size(); ++k) {
        frames[k].timestamp_us = default_timestamp_us(number);
        writer.write_frame(k, number, frames[k]);
      }
    }
    writer.commit();
  }

  /// `$T` in the shell line is the program. Returns the exit status.
  int run(const std::string& line) {
    const int status = std::system(fmt::format("cd '{}' && T='{}' && ({}) >stdout 2>stderr",
                                               folder.path().string(), TELEMESH_PROGRAM, line)
                                       .c_str());
    out = slurp(folder / "stdout");
    err = slurp(folder / "stderr");
    return WEXITSTATUS(status);
  }

  [[nodiscard]] nlohmann::json json(std::string_view name) const {
    return nlohmann::json::parse(slurp(folder / name));
  }

  /// What the glTF Validator says of a GLB, which must have no error.
  nlohmann::json validation_of(const std::string& name) {
    EXPECT_EQ(run(fmt::format("node -e "
                              "\"require('{}/tests/validator/node_modules/gltf-validator')"
                              ".validateBytes(fs.readFileSync('{}'))"
                              ".then(r => console.log(JSON.stringify(r)))\"",
                              TELEMESH_SOURCE_DIR, name)),
              0)
        << err;
    EXPECT_EQ(json("stdout")["issues"]["numErrors"], 0) << name << out;
    return json("stdout");
  }

  [[nodiscard]] bool has_partial_files() const {
    return std::any_of(std::filesystem::directory_iterator(folder.path()), {},
                       [](const auto& e) { return e.path().extension() == ".partial"; });
  }

  /// Runs a command that has written `output`, files or a folder, twice more. A limit on a file's
  /// size stops it in the middle of its largest output: by the error of a full disk, and then by a
  /// signal that kills it. No file may be replaced, even by an equal one.
  void expect_to_outlive_failures(const std::string& command, const std::string& output) {
    const auto fingerprint = [&] {
      EXPECT_EQ(
          run(fmt::format("find {} -type f ! -name '*.partial*' -printf '%i ' -exec cksum {{}} "
                          "';' | sort",
                          output)),
          0)
          << err;
      return out;
    };
    ASSERT_EQ(run(fmt::format("find {} -type f -printf '%s\\n' | sort -n | tail -1", output)), 0);
    ASSERT_GT(std::stol(out), 512) << output << " has no file that passes the limit";
    const std::string limit =
        fmt::format("ulimit -f {}; ", std::max(std::stol(out) * 3 / 4 / 512, 1L));
    const std::string before = fingerprint();
    EXPECT_EQ(run("trap '' XFSZ; " + limit + command + " -q"), 1) << command;
    EXPECT_THAT(err, testing::HasSubstr("File too large")) << command;
    EXPECT_FALSE(has_partial_files()) << command;
    EXPECT_EQ(fingerprint(), before) << command;

    EXPECT_NE(run("ulimit -c 0; " + limit + command + " -q"), 0) << command;
    EXPECT_EQ(fingerprint(), before) << command;
  }

  ScratchFolder folder;
  std::string out;
  std::string err;
};

}  // namespace telemesh
