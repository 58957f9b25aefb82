#include "telemesh/codec/point_coding.h"

namespace telemesh {

namespace {

/// The masks of spreading 21 bits to every third place, in halves.
constexpr std::array<std::uint64_t, 6> kSpreadMasks = {0x1FFFFF,           0x1F00000000FFFF,
                                                       0x1F0000FF0000FF,   0x100F00F00F00F00F,
                                                       0x10C30C30C30C30C3, 0x1249249249249249};

std::uint64_t z_order_of(const Eigen::Array4i& row) {
  std::uint64_t key = 0;
  for (int axis = 0; axis < 3; ++axis) {
    auto bits = static_cast<std::uint64_t>(row[axis]);
    for (int k = 1; k < 6; ++k) bits = (bits | bits << (64 >> k)) & kSpreadMasks[k];
    key |= bits << axis;
  }
  return key;
}

Eigen::Array4i row_at_z_order(std::uint64_t key) {
  Eigen::Array4i row = Eigen::Array4i::Zero();
  for (int axis = 0; axis < 3; ++axis) {
    std::uint64_t bits = (key >> axis) & kSpreadMasks[5];
    for (int k = 5; k > 0; --k) bits = (bits | bits >> (64 >> k)) & kSpreadMasks[k - 1];
    row[axis] = static_cast<std::int32_t>(bits);
  }
  return row;
}

/// A key is a path down an octree. This codes the level at which it leaves the last one's, and the
/// first branches from there in the context of the last one's, which a surface makes alike.
template <bool IsEncoding>
class ZOrderCoder {
 public:
  ZOrderCoder(RangeCoder<IsEncoding>& coder, int bits)
      : coder_(coder), bits_(static_cast<std::uint32_t>(bits)) {}

  std::uint64_t code(std::uint64_t key) {
    const auto wanted = static_cast<std::uint32_t>(std::bit_width(key ^ last_) + 2) / 3;
    const auto branch_at = [](std::uint64_t path, std::uint32_t level) {
      return static_cast<std::uint32_t>(path >> (3 * level)) & 7;
    };
    const std::uint32_t usual = usual_ / 16;
    std::uint32_t levels = coder_.symbol(levels_[usual][branch_at(last_, std::max(usual, 1U) - 1)],
                                         std::min(wanted, 15U));
    if (levels == 15) levels += coder_.symbol(more_levels_, wanted - 15);
    levels = std::min(levels, bits_);
    usual_ = (3 * usual_ + 16 * levels) / 4;
    std::uint64_t result = last_ >> (3 * levels);
    for (std::uint32_t level = levels; level-- > 0;) {
      const std::uint32_t depth = levels - 1 - level;
      std::uint32_t branch = branch_at(key, level);
      if (level + 2 >= usual || depth == 0) {
        const std::uint32_t above = depth == 0 ? 0 : 1 + std::min(level + 2 - usual, 3U);
        branch = coder_.symbol(branches_[above][branch_at(last_, level)], branch) & 7;
      } else {
        branch = coder_.plain(branch, 3);
      }
      result = 8 * result + branch;
    }
    return last_ = result;
  }

 private:
  RangeCoder<IsEncoding>& coder_;
  std::uint32_t bits_;
  std::uint64_t last_ = 0;
  /// A running mean of the levels, in sixteenths.
  std::uint32_t usual_ = 0;
  std::array<std::array<SymbolModel, 8>, 22> levels_;
  SymbolModel more_levels_;
  std::array<std::array<SymbolModel, 8>, 5> branches_;
};

}  // namespace

std::vector<std::uint32_t> encode_sorted_points(RangeEncoder& coder, const ValueTable& positions) {
  std::vector<std::pair<std::uint64_t, std::uint32_t>> keys;
  keys.reserve(positions.rows.size());
  for (const Eigen::Array4i& row : positions.rows)
    keys.emplace_back(z_order_of(row), static_cast<std::uint32_t>(keys.size()));
  std::ranges::sort(keys);
  ZOrderCoder<true> paths(coder, positions.bits);
  std::vector<std::uint32_t> order;
  order.reserve(keys.size());
  for (const auto& [key, source] : keys) {
    paths.code(key);
    order.push_back(source);
  }
  return order;
}

void decode_sorted_points(RangeDecoder& coder, ValueTable& positions, std::size_t count) {
  ZOrderCoder<false> paths(coder, positions.bits);
  positions.rows.reserve(count);
  while (positions.rows.size() < count && !coder.has_failed())
    positions.rows.push_back(row_at_z_order(paths.code(0)));
}

}  // namespace telemesh
