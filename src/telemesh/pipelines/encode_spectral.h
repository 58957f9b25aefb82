#pragma once

#include "telemesh/pipelines/deforming_input.h"

namespace telemesh {

struct SpectralJob {
  /// A .tmv, or a page that plays it.
  std::filesystem::path output;
  SpectralOptions options = {};
  /// So many frames are put between each two, by mixing their coefficients.
  int in_between = 0;
  /// Whether the report also says what other numbers of harmonics would give.
  bool sweeps = false;
};

/// Errors are of the decoded vertices from the input's, in its units.
struct SpectralFigures {
  /// With the message's header.
  double bytes = 0;
  double rms_error = 0;
  double max_error = 0;
  /// From the message to all vertices.
  double decode_ms = 0;
};

struct SpectralReport {
  struct Frame {
    int number = 0;
    SpectralFigures figures;
  };
  struct Trial {
    int harmonics = 0;
    /// The mean of the bytes and times, the root mean square of all errors, and the largest.
    SpectralFigures figures;
    std::size_t rest_bytes = 0;
  };

  std::filesystem::path output;
  SpectralForm form = SpectralForm::kSkinning;
  std::size_t vertices = 0;
  /// Of the rest shape's box.
  double diagonal = 0;
  double frames_per_second = 0;
  /// Those that were put in between too.
  std::size_t written_frames = 0;
  /// Of all the frames that are not the input's.
  std::size_t in_between_bytes = 0;
  /// What a viewer fetches once: until something shows, and each kind in all.
  std::size_t head_bytes = 0;
  std::size_t shape_bytes = 0;
  std::size_t harmonics_bytes = 0;
  std::size_t image_bytes = 0;
  /// Of the input's frames.
  std::vector<Frame> frames = {};
  Trial whole = {};
  std::vector<Trial> sweep = {};
};

/// Throws InputError.
SpectralReport encode_spectral(DeformingInput& input, const SpectralJob& job, Progress& progress);

}  // namespace telemesh
