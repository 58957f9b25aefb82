#include "telemesh/deformation/spectral_basis.h"

#include <Eigen/Cholesky>

namespace telemesh {
namespace {

/// The rotation R that makes trace(R' spread) largest, as Horn's quaternion, by repeated squaring.
Eigen::Matrix3f rotation_nearest_to(const Eigen::Matrix3f& spread) {
  const Eigen::Vector3f turn(spread(2, 1) - spread(1, 2), spread(0, 2) - spread(2, 0),
                             spread(1, 0) - spread(0, 1));
  Eigen::Matrix4f horn;
  horn << spread + spread.transpose() - spread.trace() * Eigen::Matrix3f::Identity(), turn,
      turn.transpose(), spread.trace();
  horn.diagonal().array() += 1.8F * spread.norm() + 1e-20F;
  for (int round = 0; round < 11; ++round) {
    horn /= horn.trace();
    horn = horn * horn;
  }
  Eigen::Index strongest = 0;
  horn.diagonal().maxCoeff(&strongest);
  return Eigen::Quaternionf(horn.col(strongest).normalized()).toRotationMatrix();
}

}  // namespace

SpectralBasis::SpectralBasis(const ProgressiveModel& model, const NodeHarmonics& harmonics)
    : model_(&model),
      form_(harmonics.form),
      harmonics_(harmonics.values.cast<float>() / NodeHarmonics::kSteps) {
  const Eigen::Index nodes = harmonics_.cols();
  const Eigen::AlignedBox3f box = bounding_box(model.positions().first(nodes));
  middle_ = box.center();
  size_ = std::max(box.diagonal().norm(), model.layout().step);
  Eigen::VectorXf weights(nodes);
  for (Eigen::Index j = 0; j < nodes; ++j)
    weights[j] =
        std::ldexp(harmonics.weights[j] % 2 == 0 ? 1.0F : 1.4140625F, harmonics.weights[j] / 2);
  weights /= weights.sum();

  // Harmonics times levers are nearly dependent, and this keeps their factor tame.
  Eigen::MatrixXd sums = products(harmonics_, 0, weights);
  add_stiffness(0.01, sums);
  factor_ = sums.llt().matrixL();
  if (form_ != SpectralForm::kPaper) return;
  Eigen::Matrix3Xf rest(3, nodes);
  for (Eigen::Index j = 0; j < nodes; ++j) rest.col(j) = weights[j] * lever(j).tail<3>();
  const Eigen::MatrixXf along = harmonics_ * rest.transpose();
  const Eigen::MatrixXd coefficients =
      factor_.triangularView<Eigen::Lower>().solve(Eigen::MatrixXd(along.cast<double>()));
  smooth_rest_ = plain_of(coefficients.transpose().cast<float>()).lazyProduct(harmonics_);
}

Eigen::MatrixXd SpectralBasis::products(const Eigen::MatrixXf& harmonics, Eigen::Index first,
                                        const Eigen::VectorXf& weights) const {
  // Sums in floats differ between machines by too much for what is inverted.
  constexpr Eigen::Index kAtOnce = 256;
  const Eigen::Index each = triples_for_each_harmonic(form_);
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(each * harmonics.rows(), each * harmonics.rows());
  for (Eigen::Index begin = 0; begin < harmonics.cols(); begin += kAtOnce) {
    Eigen::MatrixXd functions(sums.rows(), std::min(kAtOnce, harmonics.cols() - begin));
    for (Eigen::Index j = 0; j < functions.cols(); ++j) {
      const Eigen::Vector4d levers =
          std::sqrt(double{weights[begin + j]}) * lever(first + begin + j).cast<double>();
      for (Eigen::Index row = 0; row < functions.rows(); ++row)
        functions(row, j) = levers[row % each] * harmonics(row / each, begin + j);
    }
    sums.selfadjointView<Eigen::Lower>().rankUpdate(functions);
  }
  return sums;
}

void SpectralBasis::add_stiffness(double strength, Eigen::MatrixXd& products) const {
  const double squared_step = 0.5 / static_cast<double>(harmonics_.cols());
  for (Eigen::Index row = 0; row < products.rows(); ++row)
    products(row, row) +=
        strength * (row % triples_for_each_harmonic(form_) == 0 ? 1e-3 : squared_step);
}

Eigen::Matrix3Xf SpectralBasis::plain_of(const Eigen::Matrix3Xf& coefficients) const {
  const Eigen::Index count = std::min(coefficients.cols(), triples());
  Eigen::Matrix<double, Eigen::Dynamic, 3> plain =
      Eigen::Matrix<double, Eigen::Dynamic, 3>::Zero(triples(), 3);
  for (Eigen::Index row = count - 1; row >= 0; --row) {
    for (Eigen::Index axis = 0; axis < 3; ++axis) {
      const double known =
          factor_.col(row).segment(row, count - row).dot(plain.col(axis).segment(row, count - row));
      plain(row, axis) = (coefficients(axis, row) - known) / factor_(row, row);
    }
  }
  return plain.transpose().cast<float>();
}

void SpectralBasis::turn_detail(const Eigen::Matrix3Xf& moves) {
  const Eigen::Index nodes = harmonics_.cols();
  // Where the smooth shape is a mere line, as a thin limb is, the detail stays as unturned as it
  // can.
  std::vector<Eigen::Matrix3f> spreads(nodes, 1e-2F * Eigen::Matrix3f::Identity());
  for (Eigen::Index j = nodes - 1; j > 0; --j) {
    for (const auto& [other, weight] : model_->supports(j)) {
      const Eigen::Vector3f before = smooth_rest_.col(other) - smooth_rest_.col(j);
      const Eigen::Vector3f after = before + (moves.col(other) - moves.col(j)) / size_;
      const float squared_length = (lever(other) - lever(j)).squaredNorm() + 1e-12F;
      // Early supports are far apart, and say little of either end.
      const Eigen::Matrix3f spread =
          after * before.transpose() / squared_length *
          std::pow(static_cast<float>(j) / static_cast<float>(nodes), 2.0F);
      spreads[j] += spread;
      spreads[other] += spread;
    }
  }
  for (Eigen::Index j = 0; j < nodes; ++j) {
    const Eigen::Matrix3f turn =
        size_ * (rotation_nearest_to(spreads[j]) - Eigen::Matrix3f::Identity());
    Eigen::Map<Eigen::Matrix<float, 3, 4>>(transforms_.col(j).data())
        << moves.col(j) - turn * smooth_rest_.col(j),
        turn;
  }
}

void SpectralBasis::shape(const Eigen::Matrix3Xf& coefficients,
                          Eigen::Ref<Eigen::Matrix3Xf> positions) {
  const Eigen::Index nodes = harmonics_.cols();
  transforms_.resize(Eigen::NoChange, std::max(nodes, positions.cols()));
  const Eigen::Matrix3Xf plain = plain_of(coefficients);
  if (form_ == SpectralForm::kPaper) {
    turn_detail(plain.lazyProduct(harmonics_));
  } else {
    const Eigen::Map<const Transforms> each(plain.data(), 12, harmonics_.rows());
    for (Eigen::Index j = 0; j < std::min(nodes, positions.cols()); ++j) {
      Eigen::Vector<float, 12> sum = Eigen::Vector<float, 12>::Zero();
      for (Eigen::Index k = 0; k < harmonics_.rows(); ++k) sum += harmonics_(k, j) * each.col(k);
      transforms_.col(j) = sum;
    }
  }
  spread_to_later_vertices(*model_, nodes, transforms_);
  for (Eigen::Index v = 0; v < positions.cols(); ++v)
    positions.col(v) =
        model_->positions()[v] +
        Eigen::Map<const Eigen::Matrix<float, 3, 4>>(transforms_.col(v).data()) * lever(v);
}

}  // namespace telemesh
