#include "telemesh/deformation/harmonics.h"

#include <fmt/format.h>
#include <numeric>

#include "telemesh/core/disjoint_sets.h"
#include "telemesh/deformation/lowest_eigenpairs.h"

namespace telemesh {
namespace {

/// A connected part of a surface.
struct SurfacePiece {
  std::vector<std::uint32_t> vertices;
  Laplacian laplacian;
  Eigenpairs pairs;

  [[nodiscard]] bool is_exhausted() const { return pairs.values.size() == std::ssize(vertices); }
};

std::vector<SurfacePiece> pieces_of(const Laplacian& whole) {
  using Entry = Eigen::SparseMatrix<double>::InnerIterator;
  const auto size = static_cast<std::uint32_t>(whole.mass.size());
  DisjointSets sets(size);
  for (std::uint32_t v = 0; v < size; ++v) {
    for (Entry entry(whole.stiffness, v); entry; ++entry)
      sets.join(v, static_cast<std::uint32_t>(entry.row()));
  }
  std::vector<SurfacePiece> pieces;
  std::vector<std::size_t> piece_of_set(size);
  std::vector<int> place(size);
  for (std::uint32_t v = 0; v < size; ++v) {
    if (!(whole.mass[v] > 0)) continue;
    if (sets.find(v) == v) {
      piece_of_set[v] = pieces.size();
      pieces.emplace_back();
    }
    std::vector<std::uint32_t>& vertices = pieces[piece_of_set[sets.find(v)]].vertices;
    place[v] = static_cast<int>(vertices.size());
    vertices.push_back(v);
  }
  for (SurfacePiece& piece : pieces) {
    std::vector<Eigen::Triplet<double>> entries;
    for (const std::uint32_t v : piece.vertices) {
      for (Entry entry(whole.stiffness, v); entry; ++entry)
        entries.emplace_back(place[entry.row()], place[v], entry.value());
    }
    piece.laplacian.mass = whole.mass(piece.vertices);
    piece.laplacian.stiffness.resize(std::ssize(piece.vertices), std::ssize(piece.vertices));
    piece.laplacian.stiffness.setFromTriplets(entries.begin(), entries.end());
  }
  // Where there are more pieces than harmonics, the largest get them.
  std::ranges::stable_sort(pieces, std::greater(),
                           [](const SurfacePiece& piece) { return piece.laplacian.mass.sum(); });
  return pieces;
}

void solve_piece(SurfacePiece& piece, Eigen::Index count, Executor& executor) {
  piece.pairs =
      lowest_eigenpairs(piece.laplacian, std::min(count, std::ssize(piece.vertices)), executor);
  piece.pairs.values[0] = 0;
  piece.pairs.vectors.col(0).setConstant(
      static_cast<float>(1 / std::sqrt(piece.laplacian.mass.sum())));
}

struct PieceHarmonic {
  double eigenvalue;
  const SurfacePiece* piece;
  Eigen::Index column;
};

/// Each piece is first asked for its share by area, and again if it may have more under the last.
std::vector<PieceHarmonic> lowest_of_all(std::span<SurfacePiece> pieces, int count,
                                         Executor& executor) {
  const Eigen::Index most = count - std::ssize(pieces) + 1;
  double area = 0;
  for (const SurfacePiece& piece : pieces) area += piece.laplacian.mass.sum();
  for (SurfacePiece& piece : pieces) {
    const auto share = static_cast<Eigen::Index>(1.1 * count * piece.laplacian.mass.sum() / area);
    solve_piece(piece, std::min(share + 4, most), executor);
  }
  for (std::vector<PieceHarmonic> all;; all.clear()) {
    for (const SurfacePiece& piece : pieces) {
      for (Eigen::Index k = 0; k < piece.pairs.values.size(); ++k)
        all.push_back({piece.pairs.values[k], &piece, k});
    }
    std::ranges::stable_sort(all, {}, &PieceHarmonic::eigenvalue);
    bool is_complete = true;
    for (SurfacePiece& piece : pieces) {
      const Eigen::Index found = piece.pairs.values.size();
      if (piece.is_exhausted() || found == most ||
          (std::ssize(all) >= count && piece.pairs.values[found - 1] >= all[count - 1].eigenvalue))
        continue;
      solve_piece(piece, std::min(2 * found, most), executor);
      is_complete = false;
    }
    if (is_complete) return {all.begin(), all.begin() + count};
  }
}

}  // namespace

std::vector<std::uint32_t> first_in_same_place(std::span<const Eigen::Vector3f> points) {
  std::vector<std::uint32_t> order(points.size());
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::sort(order, {}, [&](std::uint32_t v) {
    return std::tuple(points[v].x(), points[v].y(), points[v].z(), v);
  });
  std::vector<std::uint32_t> first(points.size());
  for (std::size_t i = 0; i < order.size(); ++i)
    first[order[i]] =
        i > 0 && points[order[i]] == points[order[i - 1]] ? first[order[i - 1]] : order[i];
  return first;
}

Result<Harmonics> manifold_harmonics(const Mesh& mesh, int count, Executor& executor,
                                     std::span<const VertexTie> ties) {
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    if (!mesh.positions[v].allFinite())
      return Error{fmt::format("vertex {} has a coordinate that is not finite", v)};
  }
  Mesh welded;
  std::vector<std::uint32_t> place = first_in_same_place(mesh.positions);
  std::vector<std::uint32_t> firsts;
  for (std::uint32_t v = 0; v < place.size(); ++v) {
    if (place[v] == v) {
      welded.positions.push_back(mesh.positions[v]);
      firsts.push_back(v);
    }
    place[v] = place[v] == v ? static_cast<std::uint32_t>(firsts.size() - 1) : place[place[v]];
  }
  for (const auto& [a, b, c] : mesh.triangles)
    welded.triangles.push_back({place[a], place[b], place[c]});
  std::vector<VertexTie> welded_ties;
  for (const auto& [a, b] : ties) welded_ties.push_back({place[a], place[b]});

  const Laplacian laplacian = laplacian_of(welded, welded_ties, executor);
  const Eigen::Index usable = (laplacian.mass.array() > 0).count();
  if (count < 1 || count > usable)
    return Error{fmt::format("it has {} vertices, and so not {} harmonics", usable, count)};
  std::vector<SurfacePiece> pieces = pieces_of(laplacian);
  pieces.resize(std::min<std::size_t>(pieces.size(), count));

  Harmonics harmonics{Eigen::VectorXd(count), Eigen::MatrixXf(std::ssize(place), count),
                      Eigen::VectorXf::Zero(std::ssize(place))};
  harmonics.mass(firsts) = laplacian.mass.cast<float>();
  for (Eigen::Index k = 0;
       const auto& [eigenvalue, piece, column] : lowest_of_all(pieces, count, executor)) {
    Eigen::VectorXf function = Eigen::VectorXf::Zero(laplacian.mass.size());
    function(piece->vertices) = piece->pairs.vectors.col(column);
    harmonics.eigenvalues[k] = eigenvalue;
    harmonics.functions.col(k++) = function(place);
  }
  return harmonics;
}

}  // namespace telemesh
