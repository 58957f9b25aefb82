// Reconstructs one instant from images in memory.
//
//   own_buffers OUT.ply

#include <fmt/format.h>

#include "ball_cameras.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/reconstruction/painter.h"

int main(int argc, char** argv) try {
  const std::vector<telemesh::Camera> cameras = ball_cameras();
  std::vector<telemesh::CameraFrame> views;
  for (const telemesh::Camera& camera : cameras) {
    // Colour and a mask go into `view` in the same way, if you have them.
    telemesh::CameraFrame& view = views.emplace_back();
    view.depth.resize(camera.depth.width, camera.depth.height);
    std::ranges::copy(ball_depth(camera, 0), view.depth.pixels().begin());
  }
  const telemesh::Mesh mesh = telemesh::reconstruct(cameras, views);
  telemesh::write_mesh(argc > 1 ? argv[1] : "ball.ply", mesh);
  fmt::print("{:.0f} litres\n", 1000 * telemesh::enclosed_volume(mesh));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
