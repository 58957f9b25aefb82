#include "telemesh/codec/shared_vertices.h"

#include "telemesh/codec/binarization.h"

namespace telemesh {

namespace {

template <bool IsEncoding>
class SharedVertexCoder {
 public:
  SharedVertexCoder(NumberCoder<IsEncoding>& numbers, std::size_t triangles, std::size_t vertices)
      : numbers_(numbers), built_(vertices, triangles), vertices_(vertices) {}

  void code_face(Triangle face) {
    std::array<std::uint32_t, 3> places{};
    for (std::size_t k = 0; k < 3; ++k) {
      places[k] = static_cast<std::uint32_t>(std::ranges::find(before_, face[k]) - before_.begin());
    }
    const std::array<bool, 3> is_shared = code_sharing(places);
    std::uint32_t place = 0;
    std::size_t shared = 0;
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (is_shared[k]) {
        // A neighbour that is wound alike runs through the shared corners backwards.
        const std::uint32_t step =
            numbers_.choice(steps_[mode_][k][shared++], (places[k] + 4 - place) % 3, 3);
        place = (place + step + 2) % 3;
        face[k] = before_[place];
      } else {
        face[k] = code_index(face[k], k);
      }
      if (face[k] >= built_.vertices()) numbers_.fail();
    }
    if (numbers_.has_failed()) return;
    built_.add_triangle(face[0], face[1], face[2]);
    before_ = face;
  }

  CornerMesh finish() { return built_.finish(); }

 private:
  /// The mode, which is how many corners are shared, and in modes 1 and 2 the odd one out.
  std::array<bool, 3> code_sharing(const std::array<std::uint32_t, 3>& places) {
    const auto unshared = static_cast<std::uint32_t>(std::ranges::count(places, 3U));
    mode_ = numbers_.choice(modes_[mode_], 3 - unshared, 4);
    const bool are_most_shared = mode_ >= 2;
    std::array<bool, 3> is_shared = {are_most_shared, are_most_shared, are_most_shared};
    if (mode_ == 0 || mode_ == 3) return is_shared;
    const auto odd = std::ranges::find_if(
        places, [&](std::uint32_t place) { return (place < 3) != are_most_shared; });
    odd_ = numbers_.choice(odd_corners_[mode_ - 1][odd_],
                           static_cast<std::uint32_t>(odd - places.begin()), 3);
    is_shared[odd_] = !are_most_shared;
    return is_shared;
  }

  std::uint32_t code_index(std::uint32_t index, std::uint32_t k) {
    if (numbers_.flag(is_new_[mode_][k], index == built_.vertices())) {
      return built_.vertices() < vertices_ ? built_.add_vertex(k) : kNoIndex;
    }
    const std::uint32_t step =
        numbers_.number(IsEncoding ? fold_sign(static_cast<std::int32_t>(index - last_index_)) : 0,
                        mode_, expected_);
    expected_ = (expected_ + static_cast<float>(step) + 1) / 4;
    last_index_ += unfold_sign(step);
    return last_index_;
  }

  template <typename Model, std::size_t Rows, std::size_t Columns>
  using Models = std::array<std::array<Model, Columns>, Rows>;

  NumberCoder<IsEncoding>& numbers_;
  CornerMeshBuilder built_;
  std::size_t vertices_;
  Triangle before_ = {kNoIndex, kNoIndex, kNoIndex};
  std::uint32_t mode_ = 0;
  std::uint32_t odd_ = 0;
  std::uint32_t last_index_ = 0;
  float expected_ = 0;
  std::array<SymbolModel, 4> modes_;
  Models<SymbolModel, 2, 3> odd_corners_;
  std::array<Models<SymbolModel, 3, 3>, 4> steps_;
  Models<BitModel, 4, 3> is_new_;
};

}  // namespace

TracedMesh encode_shared_vertices(RangeEncoder& coder, const std::vector<Triangle>& triangles,
                                  std::size_t vertices, Binarization binarization) {
  TracedMesh traced;
  std::vector<std::uint32_t> numbers_of(vertices, kNoIndex);
  std::vector<Triangle> faces = triangles;
  for (std::size_t t = 0; t < faces.size(); ++t) {
    traced.corner_sources.push_back(corner_of(t, 0));
    for (std::uint32_t& vertex : faces[t]) {
      if (numbers_of[vertex] == kNoIndex) {
        numbers_of[vertex] = static_cast<std::uint32_t>(traced.vertex_sources.size());
        traced.vertex_sources.push_back(vertex);
      }
      vertex = numbers_of[vertex];
    }
  }
  code_binarization(coder, binarization);
  with_numbers(coder, binarization, [&](NumberCoder<true>& numbers) {
    SharedVertexCoder<true> shared(numbers, faces.size(), vertices);
    for (const Triangle& face : faces) shared.code_face(face);
    traced.mesh = shared.finish();
  });
  return traced;
}

CornerMesh decode_shared_vertices(RangeDecoder& coder, std::size_t triangles,
                                  std::size_t vertices) {
  CornerMesh mesh;
  with_numbers(coder, code_binarization(coder, {}), [&](NumberCoder<false>& numbers) {
    SharedVertexCoder<false> shared(numbers, triangles, vertices);
    for (std::size_t t = 0; t < triangles && !coder.has_failed(); ++t) shared.code_face({});
    mesh = shared.finish();
  });
  return mesh;
}

}  // namespace telemesh
