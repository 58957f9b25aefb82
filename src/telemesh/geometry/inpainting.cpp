#include "telemesh/geometry/inpainting.h"

#include "telemesh/geometry/topology.h"

namespace telemesh {
namespace {

/// A sum of up to four colours, with 16 bits for each channel and for the count.
struct ColorSum {
  std::uint64_t lanes = 0;

  void add(const Rgb& c) {
    lanes +=
        c[0] | (std::uint64_t{c[1]} << 16) | (std::uint64_t{c[2]} << 32) | (std::uint64_t{1} << 48);
  }
  [[nodiscard]] bool empty() const { return lanes == 0; }
  [[nodiscard]] Rgb mean() const {
    constexpr std::array<std::uint32_t, 5> kReciprocals = {0, 4096, 2048, 1366, 1024};
    const auto channel = [&](int shift) {
      return static_cast<std::uint8_t>(
          (((lanes >> shift) & 0xFFFF) * kReciprocals[lanes >> 48] + 2048) >> 12);
    };
    return {channel(0), channel(16), channel(32)};
  }
};

[[gnu::flatten]] void grow_one_ring(ColorImage& image, Image<std::uint8_t>& known) {
  const Image<std::uint8_t> before = known;
  for (int y = 1; y + 1 < image.height(); ++y) {
    const std::uint8_t* above = before.row(y - 1);
    const std::uint8_t* row = before.row(y);
    const std::uint8_t* below = before.row(y + 1);
    for (int x = 1; x + 1 < image.width(); ++x) {
      if (row[x] != 0 || (row[x - 1] | row[x + 1] | above[x] | below[x]) == 0) continue;
      ColorSum around;
      for (const auto& [u, v] : {std::pair(x - 1, y), {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
        if (before(u, v) != 0) around.add(image(u, v));
      }
      image(x, y) = around.mean();
      known(x, y) = 1;
    }
  }
}

void fill_from_coarser(ColorImage& image, const Image<std::uint8_t>& known) {
  if (image.pixels().size() <= 1) return;
  ColorImage coarse((image.width() + 1) / 2, (image.height() + 1) / 2, {128, 128, 128});
  Image<std::uint8_t> coarse_known(coarse.width(), coarse.height(), 0);
  for (int y = 0; y < coarse.height(); ++y) {
    for (int x = 0; x < coarse.width(); ++x) {
      ColorSum block;
      for (int v = 2 * y; v < std::min(2 * y + 2, image.height()); ++v) {
        for (int u = 2 * x; u < std::min(2 * x + 2, image.width()); ++u) {
          if (known(u, v) != 0) block.add(image(u, v));
        }
      }
      if (block.empty()) continue;
      coarse(x, y) = block.mean();
      coarse_known(x, y) = 1;
    }
  }
  fill_from_coarser(coarse, coarse_known);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      if (known(x, y) == 0) image(x, y) = coarse(x / 2, y / 2);
    }
  }
}

}  // namespace

void fill_unknown_pixels(ColorImage& image, Image<std::uint8_t> known, int rings) {
  for (int ring = 0; ring < rings; ++ring) grow_one_ring(image, known);
  fill_from_coarser(image, known);
}

void fill_unknown_vertices(const Mesh& mesh, std::vector<std::uint8_t> known,
                           std::vector<Eigen::Vector3f>& colors) {
  VertexTriangles incidence;
  incidence.assign(mesh);
  const auto for_each_neighbour = [&](std::uint32_t v, auto visit) {
    for (const std::uint32_t t : incidence.around(v)) {
      for (const std::uint32_t other : mesh.triangles[t]) {
        if (other != v) visit(other);
      }
    }
  };
  const auto take_mean_of_known = [&](std::uint32_t v) {
    Eigen::Vector4f sum = Eigen::Vector4f::Zero();
    for_each_neighbour(v, [&](std::uint32_t other) {
      if (known[other] != 0) sum += Eigen::Vector4f(colors[other].homogeneous());
    });
    colors[v] = sum.hnormalized();
  };

  // A front moves in from the known vertices, and then what it left is smoothed.
  std::vector<std::uint32_t> front;
  std::vector<std::uint8_t> reached = known;
  const auto reach_from = [&](std::uint32_t v) {
    for_each_neighbour(v, [&](std::uint32_t other) {
      if (reached[other] == 0) front.push_back(other);
      reached[other] = 1;
    });
  };
  Eigen::Vector4d total(128, 128, 128, 1);
  for (std::uint32_t v = 0; v < known.size(); ++v) {
    if (known[v] == 0) continue;
    total += Eigen::Vector4d(colors[v].cast<double>().homogeneous());
    reach_from(v);
  }
  for (std::size_t next = 0; next < front.size(); ++next) {
    take_mean_of_known(front[next]);
    known[front[next]] = 1;
    reach_from(front[next]);
  }
  for (int pass = 0; pass < 8; ++pass) std::ranges::for_each(front, take_mean_of_known);
  for (std::size_t v = 0; v < known.size(); ++v) {
    if (known[v] == 0) colors[v] = total.hnormalized().cast<float>();
  }
}

}  // namespace telemesh
