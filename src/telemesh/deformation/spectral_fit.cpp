#include "telemesh/deformation/spectral_fit.h"

#include <Eigen/Cholesky>

namespace telemesh {

Eigen::Index node_count_for(SpectralForm form, Eigen::Index harmonics, std::size_t vertices) {
  const Eigen::Index wanted = (form == SpectralForm::kSkinning ? 7 : 5) * harmonics;
  return std::min({std::max<Eigen::Index>(wanted, 256), NodeHarmonics::kMostNodes,
                   static_cast<Eigen::Index>(vertices)});
}

NodeHarmonics harmonics_at_nodes(const ProgressiveModel& model, const Harmonics& harmonics,
                                 SpectralForm form, Eigen::Index count) {
  const Eigen::Index nodes = node_count_for(form, count, model.size());
  const float scale = NodeHarmonics::kSteps * std::sqrt(harmonics.mass.sum());
  NodeHarmonics result{form,
                       (scale * harmonics.functions.topLeftCorner(nodes, count).transpose())
                           .array()
                           .round()
                           .min(3e4F)
                           .max(-3e4F)
                           .cast<int>(),
                       {}};
  Eigen::RowVectorXf shares = Eigen::RowVectorXf::Ones(static_cast<Eigen::Index>(model.size()));
  gather_from_later_vertices(model, nodes, shares);
  for (const float share : shares.head(nodes))
    result.weights.push_back(static_cast<std::uint8_t>(std::lround(2 * std::log2(share))));
  return result;
}

SpectralFit::SpectralFit(const SpectralBasis& basis, Executor& executor) : basis_(&basis) {
  constexpr std::size_t kParts = 8;
  const auto vertices = static_cast<Eigen::Index>(basis.model().size());
  Eigen::MatrixXf everywhere = basis.harmonics();
  everywhere.conservativeResize(Eigen::NoChange, vertices);
  spread_to_later_vertices(basis.model(), basis.harmonics().cols(), everywhere);
  const std::size_t grain = basis.model().size() / kParts + 1;
  const Eigen::MatrixXd none = Eigen::MatrixXd::Zero(basis.triples(), basis.triples());
  std::vector<Eigen::MatrixXd> parts(kParts, none);
  executor.for_each_range(vertices, grain, [&](std::size_t begin, std::size_t end) {
    const auto first = static_cast<Eigen::Index>(begin);
    const auto count = static_cast<Eigen::Index>(end - begin);
    parts[begin / grain] =
        basis.products(everywhere.middleCols(first, count), first,
                       Eigen::VectorXf::Constant(count, 1 / static_cast<float>(vertices)));
  });
  Eigen::MatrixXd sums = none;
  for (const Eigen::MatrixXd& part : parts) sums += part;
  basis.add_stiffness(0.0005, sums);
  solver_ = (sums.llt().solve(basis.factor()) / static_cast<double>(vertices)).cast<float>();
}

Eigen::Matrix3Xf SpectralFit::coefficients_of(const Eigen::Matrix3Xf& positions) {
  const ProgressiveModel& model = basis_->model();
  const Eigen::Index nodes = basis_->harmonics().cols();
  moments_.resize(Eigen::NoChange, positions.cols());
  for (Eigen::Index v = 0; v < positions.cols(); ++v) {
    Eigen::Map<Eigen::Matrix<float, 3, 4>>(moments_.col(v).data()).noalias() =
        (positions.col(v) - model.positions()[v]) * basis_->lever(v).transpose();
  }
  gather_from_later_vertices(model, nodes, moments_);
  const Eigen::MatrixXf sums =
      moments_.topLeftCorner(3 * triples_for_each_harmonic(basis_->form()), nodes) *
      basis_->harmonics().transpose();
  return Eigen::Map<const Eigen::Matrix3Xf>(sums.data(), 3, basis_->triples()).lazyProduct(solver_);
}

}  // namespace telemesh
