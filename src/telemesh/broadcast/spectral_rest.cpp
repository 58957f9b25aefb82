#include "telemesh/broadcast/spectral_rest.h"

#include "telemesh/codec/spectral_head.h"
#include "telemesh/core/input_error.h"
#include "telemesh/deformation/piece_ties.h"

namespace telemesh {

SpectralRest::SpectralRest(Model model, std::span<const std::uint32_t> twins, std::string where,
                           Executor& executor, ShapeSamples shapes)
    : model_(std::move(model)), where_(std::move(where)), executor_(&executor) {
  constexpr int kRestBits = 14;
  if (const std::optional<Error> fault = find_fault(model_))
    throw InputError("{}: {}", where_, fault->message);
  if (!twins.empty()) {
    // Each keeps its own look.
    if (!model_.uvs.empty()) model_.uvs.corners = model_.uvs.indices(model_.triangles);
    if (!model_.colors.empty()) model_.colors.corners = model_.colors.indices(model_.triangles);
    for (Triangle& triangle : model_.triangles) {
      for (std::uint32_t& corner : triangle) corner = twins[corner];
    }
  }
  const auto is_proper = [](const Triangle& t) {
    return t[0] != t[1] && t[1] != t[2] && t[2] != t[0];
  };
  if (!(bounding_box(model_.positions).sizes().maxCoeff() > 0) ||
      !(model_.triangles.empty() || std::ranges::any_of(model_.triangles, is_proper)))
    throw InputError(
        "{} has no surface to deform in its rest shape.\nIf it grows from nothing, give a later "
        "frame as --rest.",
        where_);
  if (model_.positions.size() > SpectralHead::kMostVertices) {
    throw InputError("{} has {} vertices, and a deforming object may have {}.\nSimplify it.",
                     where_, model_.positions.size(), SpectralHead::kMostVertices);
  }
  progression_ = contract_model(model_, kRestBits, executor, shapes);
  std::vector<std::vector<Eigen::Vector3f>> ordered;
  ordered.reserve(shapes.size());
  for (const std::vector<Eigen::Vector3f>& shape : shapes) ordered.push_back(in_own_order(shape));
  ties_ = ties_between_pieces(surface(), ordered, progression_.ties);
  const std::vector<std::uint32_t> firsts = first_in_same_place(in_own_order(model_.positions));
  for (std::size_t v = 0; v < firsts.size(); ++v) places_ += firsts[v] == v ? 1 : 0;
}

std::vector<Eigen::Vector3f> SpectralRest::in_own_order(
    std::span<const Eigen::Vector3f> positions) const {
  std::vector<Eigen::Vector3f> ordered;
  ordered.reserve(sources().size());
  for (const std::uint32_t source : sources()) ordered.push_back(positions[source]);
  return ordered;
}

Mesh SpectralRest::surface() const {
  Mesh mesh;
  mesh.positions = in_own_order(model_.positions);
  std::vector<std::uint32_t> numbers(model_.positions.size());
  for (std::uint32_t v = 0; v < sources().size(); ++v) numbers[sources()[v]] = v;
  for (const auto& [a, b, c] : model_.triangles) {
    if (a != b && b != c && c != a) mesh.triangles.push_back({numbers[a], numbers[b], numbers[c]});
  }
  return mesh;
}

int SpectralRest::most_harmonics(SpectralForm form) const {
  return std::min(places_,
                  static_cast<int>(NodeHarmonics::kMostTriples / triples_for_each_harmonic(form)));
}

int SpectralRest::harmonics_for(const SpectralOptions& options) const {
  const auto form = static_cast<std::size_t>(options.form);
  const int most = most_harmonics(options.form);
  const int count = options.harmonics.value_or(std::min(kUsualHarmonics[form], most));
  if (count > places_)
    throw InputError("{} has {} vertices, and so not {} harmonics.\nGive --harmonics {} or fewer.",
                     where_, places_, count, most);
  if (count < 1 || count > most) {
    throw InputError(
        "{}: the {} form takes 1 to {} harmonics, and not {}.\nFor more precision, give "
        "--max-error.",
        where_, kSpectralFormNames[form], most, count);
  }
  return count;
}

void SpectralRest::solve(int count, const Solver& solver) {
  if (count <= harmonics_.functions.cols()) return;
  const Mesh mesh = surface();
  harmonics_ = solver ? solver(mesh, count, ties_)
                      : value_or_throw(manifold_harmonics(mesh, count, *executor_, ties_), where_);
}

}  // namespace telemesh
