#include "telemesh/codec/sign_coding.h"

#include <vector>

#include "telemesh/codec/binary_coder.h"

namespace telemesh {

namespace {

// Rows are worked in pieces of 32 nodes. A window holds a piece from its bit 2 on, with the nodes
// on both sides of it.
constexpr std::uint64_t kPiece = std::uint64_t{0xFFFFFFFF} << 2;

template <typename Coder, typename SignsRef>
class SignCoding {
 public:
  SignCoding(Coder& coder, SignsRef signs)
      : coder_(coder),
        signs_(signs),
        size_(signs.grid().size),
        pieces_((size_.x() + 31) / 32),
        nothing_(signs.words_per_row()),
        surprises_(pieces_) {}

  void run() {
    for (int y = 1; y + 1 < size_.y() && !coder_.has_failed(); ++y) {
      for (int z = 1; z + 1 < size_.z(); ++z) code_row(y, z);
    }
  }

 private:
  /// The row before in this plane, the three nearest in the plane below, and the second row back
  /// along z and along y.
  using Earlier = std::array<const std::uint64_t*, 6>;

  std::uint64_t window(const std::uint64_t* row, int piece) const {
    const int word = piece / 2;
    if (piece % 2 == 0) return (row[word] << 2) | (word > 0 ? row[word - 1] >> 62 : 0);
    return (row[word] >> 30) | (word + 1 < signs_.words_per_row() ? row[word + 1] << 34 : 0);
  }

  [[nodiscard]] std::uint64_t interior(int piece) const {
    const int count = std::min(size_.x() - 1 - 32 * piece, 32);
    return ((std::uint64_t{1} << count) - 1) << 2 & ~std::uint64_t{piece == 0 ? 4U : 0U};
  }

  /// The nodes whose twelve nearest earlier neighbours in other rows are not all alike, and the
  /// nodes after one that differs from the row before.
  std::uint64_t doubtful(const Earlier& earlier, std::uint64_t own, int piece) const {
    std::uint64_t any = 0;
    std::uint64_t all = ~std::uint64_t{0};
    for (int i = 0; i < 4; ++i) {
      any |= window(earlier[i], piece);
      all &= window(earlier[i], piece);
    }
    const std::uint64_t mixed = (any | any << 1 | any >> 1) & ~(all & all << 1 & all >> 1);
    return mixed | (own ^ window(earlier[0], piece)) << 1;
  }

  /// Lists the nodes that are not doubtful and yet differ from the row before. True if any do.
  bool code_surprises(const Earlier& earlier, const std::uint64_t* row, bool is_near) {
    const int bits = std::bit_width(static_cast<unsigned>(size_.x()));
    BitModel* more = &has_surprise_[is_near ? 1 : 0];
    for (int piece = 0; piece < pieces_; ++piece) {
      surprises_[piece] = 0;
      if constexpr (Coder::kIsEncoding) {
        const std::uint64_t own = window(row, piece);
        const std::uint64_t changed = (own ^ window(earlier[0], piece)) & kPiece;
        if (changed != 0) surprises_[piece] = changed & ~doubtful(earlier, own, piece);
        for_each_bit(surprises_[piece], [&](int bit) {
          coder_.code(*std::exchange(more, &has_surprise_[2]), true);
          coder_.code_plain(32 * piece + bit - 2, bits);
        });
      }
    }
    while (coder_.code(*more, false) && !coder_.has_failed()) {
      more = &has_surprise_[2];
      const auto x = static_cast<int>(coder_.code_plain(0, bits));
      if (x < size_.x()) surprises_[x / 32] |= std::uint64_t{4} << (x % 32);
    }
    return more == &has_surprise_[2];
  }

  void code_row(int y, int z) {
    const Earlier earlier = {signs_.row(y, z - 1),
                             signs_.row(y - 1, z - 1),
                             signs_.row(y - 1, z),
                             signs_.row(y - 1, z + 1),
                             z > 1 ? signs_.row(y, z - 2) : nothing_.data(),
                             y > 1 ? signs_.row(y - 2, z) : nothing_.data()};
    auto* row = signs_.row(y, z);
    std::uint64_t near = 0;
    for (int word = 0; word < signs_.words_per_row(); ++word) {
      near |= earlier[0][word] | earlier[1][word] | earlier[2][word] | earlier[3][word];
    }
    if (!code_surprises(earlier, row, near != 0) && near == 0) return;
    for (int piece = 0; piece < pieces_; ++piece) {
      const std::uint64_t coded = code_piece(earlier, window(row, piece), piece);
      if constexpr (!Coder::kIsEncoding)
        row[piece / 2] |= (coded & kPiece) >> 2 << (32 * (piece % 2));
    }
  }

  /// The decoder knows only the two nodes of `actual` that come before the piece.
  std::uint64_t code_piece(const Earlier& earlier, std::uint64_t actual, int piece) {
    std::array<std::uint64_t, 6> around{};
    for (int i = 0; i < 6; ++i) around[i] = window(earlier[i], piece);
    std::uint64_t own = (actual & 3) | (around[0] & ~std::uint64_t{3});
    const std::uint64_t allowed = interior(piece);
    std::uint64_t todo = (doubtful(earlier, own, piece) | surprises_[piece]) & allowed;
    while (todo != 0) {
      const int i = std::countr_zero(todo);
      todo &= todo - 1;
      std::uint64_t context = ((own >> (i - 2)) & 3) << 14 | ((around[4] >> i) & 1) << 13 |
                              ((around[5] >> i) & 1) << 12;
      for (int r = 0; r < 4; ++r) context |= ((around[r] >> (i - 1)) & 7) << (3 * r);
      // Inside and outside are alike, so one model serves a context and its inverse.
      if ((context & 2) != 0) context ^= 0xFFFF;
      if (((surprises_[piece] >> i) & 1) != 0 ||
          coder_.code(models_[context], (((actual ^ around[0]) >> i) & 1) != 0)) {
        own ^= std::uint64_t{1} << i;
        todo |= (std::uint64_t{2} << i) & allowed;
      }
    }
    return own;
  }

  Coder& coder_;
  SignsRef signs_;
  Eigen::Vector3i size_;
  int pieces_;
  std::vector<std::uint64_t> nothing_;
  std::vector<std::uint64_t> surprises_;
  std::vector<BitModel> models_ = std::vector<BitModel>(1 << 16);
  std::array<BitModel, 3> has_surprise_;
};

}  // namespace

std::string encode_signs(const Signs& signs) {
  BinaryEncoder coder;
  SignCoding<BinaryEncoder, const Signs&>(coder, signs).run();
  return coder.finish();
}

Status decode_signs(std::string_view bytes, Signs& signs) {
  BinaryDecoder coder(bytes);
  SignCoding<BinaryDecoder, Signs&>(coder, signs).run();
  if (coder.has_failed()) return Error{"the surface's signs are cut off"};
  return {};
}

}  // namespace telemesh
