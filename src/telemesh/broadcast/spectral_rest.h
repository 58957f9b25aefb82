#pragma once

#include <functional>
#include <optional>

#include "telemesh/deformation/half_contractions.h"
#include "telemesh/deformation/spectral_fit.h"

namespace telemesh {

/// For each SpectralForm.
inline constexpr std::array kUsualHarmonics = {96, 200};

struct SpectralOptions {
  SpectralForm form = SpectralForm::kSkinning;
  /// By default kUsualHarmonics, or as many as a small model has.
  std::optional<int> harmonics = {};
  /// Of the coefficients, as a share of the diagonal of the rest shape's box.
  double step = 1.6e-4;
  /// No vertex ends up farther than this from where it should be, in the model's units.
  std::optional<double> max_error = {};
};

/// A rest shape, as a progressive model, and its harmonics. Failures are InputErrors.
class SpectralRest {
 public:
  /// Gives the harmonics of a mesh with ties, as manifold_harmonics() does.
  using Solver = std::function<Harmonics(const Mesh&, int, std::span<const VertexTie>)>;

  /// `twins` is empty, or names for each vertex the first that always lies where it does. Those
  /// count as one. Errors begin with `where`.
  SpectralRest(Model model, std::span<const std::uint32_t> twins, std::string where,
               Executor& executor, ShapeSamples shapes = {});

  /// How many harmonics these options mean for it. Throws InputError if it has too few vertices.
  [[nodiscard]] int harmonics_for(const SpectralOptions& options) const;

  [[nodiscard]] int most_harmonics(SpectralForm form) const;

  /// At least so many, from now on. The default solver is manifold_harmonics().
  void solve(int count, const Solver& solver = {});

  /// Which vertex of the given model each of the progressive one is.
  [[nodiscard]] std::span<const std::uint32_t> sources() const { return progression_.sources; }

  /// Those of a frame's vertices, in that order.
  [[nodiscard]] std::vector<Eigen::Vector3f> in_own_order(
      std::span<const Eigen::Vector3f> positions) const;

  /// The bare shape, in that order.
  [[nodiscard]] Mesh surface() const;

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Progression& progression() const { return progression_; }
  /// Its rows are in that order too.
  [[nodiscard]] const Harmonics& harmonics() const { return harmonics_; }
  [[nodiscard]] const std::string& where() const { return where_; }
  [[nodiscard]] Executor& executor() const { return *executor_; }

 private:
  Model model_;
  std::string where_;
  Executor* executor_;
  Progression progression_;
  /// How many different places its vertices have.
  int places_ = 0;
  std::vector<VertexTie> ties_;
  Harmonics harmonics_;
};

}  // namespace telemesh
