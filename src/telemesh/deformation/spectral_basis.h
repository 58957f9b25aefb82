#pragma once

#include <Eigen/Geometry>
#include <string_view>

#include "telemesh/deformation/progressive_model.h"

namespace telemesh {

enum class SpectralForm : std::uint8_t {
  /// Each harmonic is the skinning weight of an affine transform: four triples of coefficients.
  kSkinning,
  /// Zhang et al. 2013: a triple for each harmonic gives the smooth shape, and the detail turns
  /// with it.
  kPaper,
};
inline constexpr std::array<std::string_view, 2> kSpectralFormNames = {"skinning", "paper"};

constexpr Eigen::Index triples_for_each_harmonic(SpectralForm form) {
  return form == SpectralForm::kSkinning ? 4 : 1;
}

/// The harmonics as they travel: in whole numbers, at the first vertices of a progressive model,
/// which are its *nodes*. Later vertices take the mean of their supports. Sender and receiver both
/// work from these alone, so no solver's signs or rounding can set them apart.
struct NodeHarmonics {
  /// To a harmonic's root mean square.
  static constexpr float kSteps = 64;
  static constexpr Eigen::Index kMostTriples = 2048;
  static constexpr Eigen::Index kMostNodes = 8192;

  SpectralForm form = SpectralForm::kSkinning;
  /// A row for each harmonic, and a column for each node.
  Eigen::MatrixXi values;
  /// Each node stands for about 2 to the half of this many vertices.
  std::vector<std::uint8_t> weights;

  [[nodiscard]] Eigen::Index triples() const {
    return triples_for_each_harmonic(form) * values.rows();
  }
};

/// Gives each vertex from `first` on the mean of its supports' values.
template <typename Columns>
void spread_to_later_vertices(const ProgressiveModel& model, Eigen::Index first, Columns& values) {
  for (Eigen::Index v = first; v < values.cols(); ++v) {
    values.col(v).setZero();
    for (const auto& support : model.supports(v))
      values.col(v) += support.weight() * values.col(support.vertex);
  }
}

/// The transpose of that: hands the values from `first` on to the vertices before.
template <typename Columns>
void gather_from_later_vertices(const ProgressiveModel& model, Eigen::Index first,
                                Columns& values) {
  for (Eigen::Index v = values.cols() - 1; v >= first; --v) {
    for (const auto& support : model.supports(v))
      values.col(support.vertex) += support.weight() * values.col(v);
  }
}

/// Turns coefficients into a shape. They count in functions that are orthonormal over the nodes and
/// in the order of the harmonics, so that a change of d in one moves the shape by d in the root
/// mean square, and any first few of them are a smoother version of it. All zeros are the rest
/// shape.
class SpectralBasis {
 public:
  /// Twelve numbers for each vertex: what moves it, from its lever().
  using Transforms = Eigen::Matrix<float, 12, Eigen::Dynamic>;

  /// `model` must have all the nodes. It may grow, and must outlive this.
  SpectralBasis(const ProgressiveModel& model, const NodeHarmonics& harmonics);

  /// Where the first `positions.cols()` vertices are. Coefficients that are left out count as 0.
  void shape(const Eigen::Matrix3Xf& coefficients, Eigen::Ref<Eigen::Matrix3Xf> positions);

  [[nodiscard]] const ProgressiveModel& model() const { return *model_; }
  [[nodiscard]] SpectralForm form() const { return form_; }
  /// As NodeHarmonics::values.
  [[nodiscard]] const Eigen::MatrixXf& harmonics() const { return harmonics_; }
  [[nodiscard]] Eigen::Index triples() const { return factor_.rows(); }

  /// 1, and then the rest position, about the model's middle and in units of its size.
  [[nodiscard]] Eigen::Vector4f lever(Eigen::Index vertex) const {
    Eigen::Vector4f result;
    result << 1, (model_->positions()[vertex] - middle_) / size_;
    return result;
  }

  /// The lower triangle L with coefficients = (what multiplies harmonics and levers) L.
  [[nodiscard]] const Eigen::MatrixXd& factor() const { return factor_; }

  /// The sums of the products of each two functions over some vertices, whose `harmonics` begin at
  /// `first`.
  [[nodiscard]] Eigen::MatrixXd products(const Eigen::MatrixXf& harmonics, Eigen::Index first,
                                         const Eigen::VectorXf& weights) const;

  /// Makes it cost `strength` to turn and stretch by as much as a step between two nodes.
  void add_stiffness(double strength, Eigen::MatrixXd& products) const;

 private:
  [[nodiscard]] Eigen::Matrix3Xf plain_of(const Eigen::Matrix3Xf& coefficients) const;
  void turn_detail(const Eigen::Matrix3Xf& moves);

  const ProgressiveModel* model_;
  SpectralForm form_;
  Eigen::MatrixXf harmonics_;
  Eigen::Vector3f middle_;
  float size_;
  Eigen::MatrixXd factor_;
  /// Of the paper's form: the nodes at rest, without their detail.
  Eigen::Matrix3Xf smooth_rest_;
  Transforms transforms_;
};

}  // namespace telemesh
