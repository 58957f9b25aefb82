#pragma once

#include <string>
#include <utility>

#include "telemesh/core/input_error.h"

namespace telemesh {

/// Tells a colour image that was damaged on its way, which is left out, from a stream whose colour
/// is always bad, which is an InputError.
class DamagedColors {
 public:
  void add_good() {
    has_good_ = true;
    in_a_row_ = 0;
  }

  /// `fault` is a sentence that says where, and what is wrong.
  void add_bad(std::string fault) {
    fault_ = std::move(fault);
    if (++in_a_row_ < kMostInARow) return;
    throw InputError(
        "{}\nThat makes {} bad colour images in a row. Check the camera's colour mode.", fault_,
        in_a_row_);
  }

  /// For when the stream has ended.
  void finish() const {
    if (has_good_ || in_a_row_ == 0) return;
    throw InputError("{}\nNo colour image was good. Check the camera's colour mode.", fault_);
  }

  [[nodiscard]] bool was_last_good() const { return has_good_ && in_a_row_ == 0; }

 private:
  static constexpr int kMostInARow = 60;

  std::string fault_;
  int in_a_row_ = 0;
  bool has_good_ = false;
};

}  // namespace telemesh
