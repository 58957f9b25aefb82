#include "telemesh/deformation/lowest_eigenpairs.h"

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>
#include <numbers>

#include "telemesh/core/random.h"

namespace telemesh {
namespace {

constexpr Eigen::Index kLanczosWidth = 16;
constexpr std::size_t kLanczosRows = 2048;
/// Of a pair's residual, relative to its eigenvalue. The eigenvalue's error is about its square.
constexpr float kLanczosTolerance = 2e-3F;

/// Applies M^1/2 (L + shift M)^-1 M^1/2, whose largest eigenvalues are 1 / (lambda + shift).
class ShiftedInverse {
 public:
  ShiftedInverse(const Laplacian& laplacian, double shift) : roots_(laplacian.mass.cwiseSqrt()) {
    Eigen::SparseMatrix<double> shifted(roots_.size(), roots_.size());
    shifted.setIdentity();
    shifted.diagonal() = shift * laplacian.mass;
    factors_.compute(shifted + laplacian.stiffness);
    pivots_ = factors_.vectorD();
  }

  /// Eigen would walk the factor once for each vector.
  void apply(Eigen::MatrixXf& block, Executor& executor) const {
    constexpr Eigen::Index kLanes = kLanczosWidth / 2;
    using Row = Eigen::Matrix<double, 1, kLanes>;
    using Entry = Eigen::SparseMatrix<double>::InnerIterator;
    const Eigen::SparseMatrix<double>& lower = factors_.matrixL().nestedExpression();
    const Eigen::VectorXi& place = factors_.permutationP().indices();
    executor.for_each(2, [&](std::size_t half) {
      auto lanes = block.middleCols<kLanes>(static_cast<Eigen::Index>(half) * kLanes);
      std::vector<Row> rows(block.rows());
      for (Eigen::Index i = 0; i < block.rows(); ++i)
        rows[place[i]] = roots_[i] * lanes.row(i).cast<double>();
      for (Eigen::Index j = 0; j < block.rows(); ++j) {
        const Row known = rows[j];
        for (Entry entry(lower, j); entry; ++entry) rows[entry.row()] -= entry.value() * known;
      }
      for (Eigen::Index j = block.rows() - 1; j >= 0; --j) {
        Row sum = rows[j] / pivots_[j];
        for (Entry entry(lower, j); entry; ++entry) sum -= entry.value() * rows[entry.row()];
        rows[j] = sum;
      }
      for (Eigen::Index i = 0; i < block.rows(); ++i)
        lanes.row(i) = (roots_[i] * rows[place[i]]).cast<float>();
    });
  }

 private:
  Eigen::VectorXd roots_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors_;
  Eigen::VectorXd pivots_;
};

/// An orthonormal basis of a Krylov space, and the operator within it.
class KrylovSpace {
 public:
  KrylovSpace(const ShiftedInverse& inverse, Eigen::Index size, Executor& executor)
      : inverse_(&inverse), executor_(&executor), next_(size, kLanczosWidth), basis_(size, 0) {
    for (float& value : next_.reshaped()) value = random_.uniform(-1, 1);
    orthonormalize_next();
  }

  void grow_to(Eigen::Index size) {
    basis_.conservativeResize(Eigen::NoChange, size);
    projected_.conservativeResizeLike(Eigen::MatrixXf::Zero(size, size));
    while (size_ < size) {
      basis_.middleCols(size_, kLanczosWidth) = next_;
      size_ += kLanczosWidth;
      inverse_->apply(next_, *executor_);
      // In exact numbers only the last two blocks matter, and the rest mends the rounding.
      auto column = projected_.middleCols(size_ - kLanczosWidth, kLanczosWidth);
      const Eigen::Index recent = std::min(size_, 2 * kLanczosWidth);
      column.middleRows(size_ - recent, recent) = remove_from_next(size_ - recent);
      column.topRows(size_) += remove_from_next(0);
      coupling_ = orthonormalize_next();
    }
  }

  /// The `count` largest pairs within the space, the largest first. Says whether they are those of
  /// the operator.
  bool solve(Eigen::Index count) {
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(projected_.transpose());
    values_ = solver.eigenvalues().tail(count).reverse();
    mixtures_ = solver.eigenvectors().rightCols(count).rowwise().reverse();
    const Eigen::MatrixXf residuals = coupling_ * mixtures_.bottomRows(kLanczosWidth);
    return (residuals.colwise().norm().transpose().array() <= kLanczosTolerance * values_.array())
        .all();
  }

  [[nodiscard]] Eigen::MatrixXf vectors() const {
    Eigen::MatrixXf result(basis_.rows(), mixtures_.cols());
    for_each_stretch([&](std::size_t, Eigen::Index first, Eigen::Index rows) {
      result.middleRows(first, rows).noalias() = basis_.middleRows(first, rows) * mixtures_;
    });
    return result;
  }

 private:
  void for_each_stretch(FunctionRef<void(std::size_t, Eigen::Index, Eigen::Index)> work) const {
    executor_->for_each_range(basis_.rows(), kLanczosRows, [&](std::size_t begin, std::size_t end) {
      work(begin / kLanczosRows, static_cast<Eigen::Index>(begin),
           static_cast<Eigen::Index>(end - begin));
    });
  }

  /// Takes out what lies along the basis from column `from` on, and returns how much that was.
  Eigen::MatrixXf remove_from_next(Eigen::Index from) {
    const auto known = basis_.middleCols(from, size_ - from);
    Eigen::MatrixXf along = Eigen::MatrixXf::Zero(known.cols(), kLanczosWidth);
    std::vector<Eigen::MatrixXf> parts(basis_.rows() / kLanczosRows + 1, along);
    for_each_stretch([&](std::size_t part, Eigen::Index first, Eigen::Index rows) {
      parts[part].noalias() =
          known.middleRows(first, rows).transpose() * next_.middleRows(first, rows);
    });
    for (const Eigen::MatrixXf& part : parts) along += part;
    for_each_stretch([&](std::size_t, Eigen::Index first, Eigen::Index rows) {
      next_.middleRows(first, rows).noalias() -= known.middleRows(first, rows) * along;
    });
    return along;
  }

  /// Returns the triangle that gives the old block from the new one.
  Eigen::MatrixXf orthonormalize_next() {
    Eigen::MatrixXf triangle = Eigen::MatrixXf::Zero(kLanczosWidth, kLanczosWidth);
    const float longest = next_.colwise().norm().maxCoeff();
    for (Eigen::Index c = 0; c < kLanczosWidth; ++c) {
      auto vector = next_.col(c);
      const auto remove_earlier = [&](const auto& earlier) {
        const Eigen::VectorXf along = earlier.transpose() * vector;
        vector.noalias() -= earlier * along;
        return along;
      };
      triangle.col(c).head(c) = remove_earlier(next_.leftCols(c));
      triangle(c, c) = vector.norm();
      // Where little is left, that is mostly rounding, or the space has closed on itself.
      if (!(triangle(c, c) > 1e-2F * longest)) {
        if (!(triangle(c, c) > 1e-5F * longest)) {
          for (float& value : vector) value = random_.uniform(-1, 1);
        }
        for (int round = 0; round < 2; ++round) {
          remove_earlier(basis_.leftCols(size_));
          remove_earlier(next_.leftCols(c));
        }
      }
      vector.normalize();
    }
    return triangle;
  }

  const ShiftedInverse* inverse_;
  Executor* executor_;
  Random random_{1};
  Eigen::MatrixXf next_;
  Eigen::MatrixXf basis_;
  Eigen::Index size_ = 0;
  /// Only its upper triangle is filled.
  Eigen::MatrixXf projected_;
  Eigen::MatrixXf coupling_;
  Eigen::VectorXf values_;
  Eigen::MatrixXf mixtures_;
};

Eigen::Index in_whole_blocks(double size) {
  return kLanczosWidth * static_cast<Eigen::Index>(std::ceil(size / kLanczosWidth));
}

/// Of the whole operator as a dense matrix, for a surface that is little larger than its Krylov
/// space.
Eigen::MatrixXf dense_eigenvectors(const ShiftedInverse& inverse, Eigen::Index size,
                                   Eigen::Index count) {
  Eigen::MatrixXf whole =
      Eigen::MatrixXf::Identity(size, in_whole_blocks(static_cast<double>(size)));
  for (Eigen::Index first = 0; first < size; first += kLanczosWidth) {
    Eigen::MatrixXf block = whole.middleCols(first, kLanczosWidth);
    inverse.apply(block, serial_executor());
    whole.middleCols(first, kLanczosWidth) = block;
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(whole.leftCols(size));
  return solver.eigenvectors().rightCols(count).rowwise().reverse();
}

Eigen::MatrixXf largest_eigenvectors(const ShiftedInverse& inverse, Eigen::Index size,
                                     Eigen::Index count, Executor& executor) {
  Eigen::Index wanted = in_whole_blocks(2.3 * static_cast<double>(count) + 7 * kLanczosWidth);
  const auto has_room = [&] { return wanted + 2 * kLanczosWidth <= size; };
  if (has_room()) {
    KrylovSpace space(inverse, size, executor);
    // A surface whose rounding keeps the last pairs from settling is served well enough by then.
    for (int round = 0; has_room();
         ++round, wanted = in_whole_blocks(1.25 * static_cast<double>(wanted))) {
      space.grow_to(wanted);
      if (space.solve(count) || round == 6) return space.vectors();
    }
  }
  return dense_eigenvectors(inverse, size, count);
}

}  // namespace

Eigenpairs lowest_eigenpairs(const Laplacian& laplacian, Eigen::Index count, Executor& executor) {
  // By Weyl's law. A shift of that order keeps the wanted range narrow enough for floats.
  const double highest = 4 * std::numbers::pi * static_cast<double>(count) / laplacian.mass.sum();
  const ShiftedInverse inverse(laplacian, highest / 30);
  Eigen::MatrixXf vectors = largest_eigenvectors(inverse, laplacian.mass.size(), count, executor);
  vectors.array().colwise() /= laplacian.mass.cwiseSqrt().cast<float>().array();
  Eigen::VectorXd values(count);
  executor.for_each(count, [&](std::size_t k) {
    const Eigen::VectorXd vector = vectors.col(static_cast<Eigen::Index>(k)).cast<double>();
    values[static_cast<Eigen::Index>(k)] = std::max(vector.dot(laplacian.stiffness * vector), 0.0);
  });
  // Equal ones may have changed places by their rounding.
  std::sort(values.begin(), values.end());
  return {std::move(values), std::move(vectors)};
}

}  // namespace telemesh
