#include "telemesh/codec/simple_prediction.h"

namespace telemesh {

namespace {

template <bool IsEncoding>
class SimplePredictor {
 public:
  SimplePredictor(NumberCoder<IsEncoding>& numbers, Coded<IsEncoding, ValueTable>& table,
                  std::size_t count)
      : numbers_(numbers), table_(table), residuals_(numbers, count), largest_(table.largest()) {}

  void code_row(Prediction prediction, const NearValues& near, std::uint32_t index) {
    const auto earlier = [&](std::uint32_t row) -> Eigen::Array4i {
      return index == 0 ? Eigen::Array4i::Zero() : table_.rows[row];
    };
    const Eigen::Array4i before = earlier(index - 1);
    const Eigen::Array4i first = earlier(near.first);
    const Eigen::Array4i second = earlier(near.second);
    const Eigen::Array4i across = earlier(near.across);
    residuals_.begin(near);
    numbers_of_row_ = {};
    is_coded_ = Eigen::Array4f::Zero();
    for (int lane = 0; lane < table_.lanes; ++lane) {
      const std::int32_t parallelogram =
          std::clamp(first[lane] + second[lane] - across[lane], 0, largest_);
      std::int32_t value = table_.rows[index][lane];
      switch (prediction) {
        case Prediction::kNone:
          value = static_cast<std::int32_t>(code_number(value, lane));
          break;
        case Prediction::kDifferential:
          value = code_from(lane, before[lane], value);
          break;
        case Prediction::kXor:
          value = before[lane] ^ static_cast<std::int32_t>(code_number(value ^ before[lane], lane));
          break;
        case Prediction::kCircular: {
          const std::int32_t half = largest_ / 2;
          value = code_from(lane, before[lane],
                            before[lane] + ((value - before[lane] + half) & largest_) - half);
          break;
        }
        case Prediction::kAdaptive:
          value = code_among({parallelogram, second[lane], first[lane], across[lane], before[lane]},
                             near.known, lane, value);
          break;
        default:
          value = code_from(lane, parallelogram, value);
      }
      if constexpr (!IsEncoding) table_.rows[index][lane] = value & largest_;
    }
    residuals_.end(numbers_of_row_, is_coded_);
  }

 private:
  static constexpr std::size_t kCandidates = 5;
  /// The values that a lane last had which no candidate gave.
  static constexpr std::size_t kRecent = 10;
  static constexpr std::uint32_t kMiss = kCandidates + kRecent;

  std::uint32_t code_number(std::uint32_t number, int lane) {
    is_coded_[lane] = 1;
    return numbers_of_row_[lane] = residuals_.code(number, lane);
  }

  std::int32_t code_from(int lane, std::int32_t predicted, std::int32_t value) {
    return predicted + unfold_sign(code_number(fold_sign(value - predicted), lane));
  }

  /// Says which candidate is exact, as one often is in a model that was drawn.
  std::int32_t code_among(const std::array<std::int32_t, kCandidates>& candidates,
                          std::uint32_t known, int lane, std::int32_t value) {
    std::array<std::int32_t, kRecent>& recent = recent_[lane];
    std::uint32_t choice = 0;
    if constexpr (IsEncoding) {
      choice =
          static_cast<std::uint32_t>(std::ranges::find(candidates, value) - candidates.begin());
      if (choice == kCandidates)
        choice += static_cast<std::uint32_t>(std::ranges::find(recent, value) - recent.begin());
    }
    const std::size_t likeness =
        known < 3 ? 4 + known
                  : (candidates[1] == candidates[2] ? 1 : 0) +
                        (candidates[3] == candidates[1] || candidates[3] == candidates[2] ? 2 : 0);
    choice = numbers_.choice(choices_[likeness][lane == 0 ? 0 : outcome_], choice, kMiss + 1);
    outcome_ = choice == 0 ? 1 : choice < kMiss ? 2 : 3;
    if (choice < kCandidates) return candidates[choice];
    value = choice < kMiss ? recent[choice - kCandidates]
                           : code_from(lane, candidates[0], value) & largest_;
    for (std::size_t k = std::min<std::size_t>(choice - kCandidates, kRecent - 1); k > 0; --k)
      recent[k] = recent[k - 1];
    return recent[0] = value;
  }

  NumberCoder<IsEncoding>& numbers_;
  Coded<IsEncoding, ValueTable>& table_;
  ResidualCoder<IsEncoding> residuals_;
  Residuals numbers_of_row_{};
  Eigen::Array4f is_coded_;
  std::int32_t largest_;
  std::size_t outcome_ = 0;
  std::array<std::array<std::int32_t, kRecent>, 4> recent_{};
  std::array<std::array<SymbolModel, 4>, 7> choices_;
};

}  // namespace

template <bool IsEncoding>
void code_simply(NumberCoder<IsEncoding>& numbers, Prediction prediction, const CornerMesh& mesh,
                 Coded<IsEncoding, ValueTable>& table, std::size_t count) {
  SimplePredictor<IsEncoding> predictor(numbers, table, count);
  for (std::uint32_t index = 0; index < count && !numbers.has_failed(); ++index) {
    predictor.code_row(prediction, NearValues::of(mesh, index), index);
  }
}

template void code_simply(NumberCoder<true>&, Prediction, const CornerMesh&, const ValueTable&,
                          std::size_t);
template void code_simply(NumberCoder<false>&, Prediction, const CornerMesh&, ValueTable&,
                          std::size_t);

}  // namespace telemesh
