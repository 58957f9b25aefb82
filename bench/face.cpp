// The face scan against the truth and against a reference, and its time with attachment.
//
//   bench_face [--quick]

#include "../tests/support/face_trials.h"
#include "subject.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/face/face_graft.h"
#include "telemesh/pipelines/scan_face.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

void print_face_errors(std::string_view name, const Mesh& bust, Sitting sitting,
                       Executor& executor) {
  Progress silent;
  const FilmedBust filmed(bust, sitting, executor);
  const FaceScan scan = scan_face(filmed.camera, filmed.frames, {}, executor, silent);
  fmt::print("  {:<16} {:<10} {:>6} {:>8.0f} {:>8.2f} {:>9.0f}\n", name, sitting.sensor,
             sitting.frame_count, sitting.to_yaw_deg, 1000 * error_to_bust(scan, filmed, bust),
             1e4 * surface_area(scan.mesh));
}

void print_face_times(const Camera& camera, std::span<const CameraFrame> frames,
                      const std::filesystem::path& character, Executor& executor) {
  Progress silent;
  std::vector<std::string> warnings;
  const Model wearer = read_face_wearer(character, {}, warnings);
  Stopwatch stopwatch;
  const FaceScan scan = scan_face(camera, frames, {}, executor, silent);
  const double scan_ms = stopwatch.lap_ms();
  graft_face(scan, wearer, mesh_of(wearer, warnings));
  fmt::print("  {} frames: {:.0f} ms to scan, and {:.0f} to attach to {}\n", frames.size(), scan_ms,
             stopwatch.lap_ms(),
             character.empty() ? "the built-in performer" : character.filename().string());
}

void run_face_bench(bool is_quick) {
  ThreadPool pool(0);
  const std::filesystem::path data = bench::data_folder();
  const bool has_data = !is_quick && std::filesystem::exists(data);
  fmt::print(
      "Simulated, at 0.8 m\n  head             sensor     frames  turn +-   RMS mm  area cm2\n");
  print_face_errors("built-in", builtin_bust(), {.frame_count = is_quick ? 3 : 10}, pool);
  if (!has_data) return;
  const Mesh bust = scanned_bust(data);
  for (const Sitting& sitting :
       {Sitting{}, Sitting{.from_yaw_deg = 0, .to_yaw_deg = 0},
        Sitting{.frame_count = 1, .from_yaw_deg = 0, .to_yaw_deg = 0}, Sitting{.sensor = "kinect2"},
        Sitting{.sensor = "azure"}, Sitting{.sensor = "realsense"}})
    print_face_errors("Lee Perry-Smith", bust, sitting, pool);

  Progress silent;
  const std::filesystem::path take = data / "takes/ddrnet-torso";
  const auto [camera, frames] = frames_of_take(take);
  const ReferenceErrors errors(scan_face(camera, frames, {}, pool, silent), camera, frames, take);
  fmt::print(
      "\nReal: ddrnet-torso\n  RMS to the fused reference: the scan {:.2f} mm, a raw frame {:.2f} "
      "mm\n",
      1000 * errors.scan_m, 1000 * errors.raw_m);
  for (const std::filesystem::path& character :
       {data / "characters/valid-man.glb", data / "characters/Sintel.glb", std::filesystem::path()})
    print_face_times(camera, frames, character, pool);
}

}  // namespace
}  // namespace telemesh

int main(int argc, char** argv) {
  telemesh::run_face_bench(std::count(argv, argv + argc, std::string_view("--quick")) > 0);
}
