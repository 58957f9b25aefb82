#include "subject.h"

#include <hwy/targets.h>

#include "telemesh/capture/take_source.h"
#include "telemesh/core/input_error.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh::bench {
namespace {

Subject middle_frame_of(const FrameSource& source, std::string name) {
  FrameGroup group;
  source.read(source.frame_numbers()[source.frame_numbers().size() / 2], group);
  if (group.views.size() < 4 || group.views[0].mask.empty()) {
    throw InputError("{} needs at least four cameras, and masks.", source.name());
  }
  return {std::move(name), {{source.cameras().begin(), source.cameras().end()}, group.views}};
}

}  // namespace

Views Views::subset(std::span<const std::size_t> indices) const {
  Views part;
  for (const std::size_t k : indices) {
    part.cameras.push_back(cameras[k]);
    part.frames.push_back(frames[k]);
  }
  return part;
}

Views Views::every_other(std::size_t first) const {
  std::vector<std::size_t> indices;
  for (std::size_t k = first; k < cameras.size(); k += 2) indices.push_back(k);
  return subset(indices);
}

int run_benchmark(std::span<char*> arguments, FunctionRef<void(const Setup&)> body) {
  try {
    Setup setup;
    for (const std::string argument : arguments.subspan(1)) {
      if (argument == "--quick") {
        setup.is_quick = true;
      } else if (argument == "--no-avx512") {
        hwy::DisableTargets(HWY_AVX3 | HWY_AVX3_DL);
      } else {
        setup.subjects.push_back(middle_frame_of(TakeSource(open_take(argument)),
                                                 std::filesystem::canonical(argument).filename()));
      }
    }
    if (setup.subjects.empty()) {
      const VirtualStudio studio({.frame_count = 60, .camera_count = 8}, default_executor());
      setup.subjects.push_back(middle_frame_of(studio, "simulated"));
    }
    body(setup);
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}

std::filesystem::path data_folder() {
  const char* const given = secure_getenv("TELEMESH_DATA");
  return given != nullptr ? given : TELEMESH_SOURCE_DIR "/../shared/data";
}

ViewScores score_in(const Mesh& mesh, const Views& views) {
  std::vector<ViewScores> scores(views.cameras.size());
  default_executor().for_each(scores.size(), [&](std::size_t k) {
    scores[k] = ViewScorer(views.cameras[k]).score(mesh, views.frames[k], views.frames[k].mask);
  });
  return mean_of(scores);
}

}  // namespace telemesh::bench
