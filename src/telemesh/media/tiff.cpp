#include "telemesh/media/tiff.h"

#include <tiffio.h>

#include <cstdio>
#include <cstring>
#include <memory>
#include <mutex>

#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

Error damaged_tiff() { return {"is cut off or damaged (TIFF)"}; }

/// libtiff's view of bytes in memory.
class TiffReader {
 public:
  explicit TiffReader(std::string_view bytes) : bytes_(bytes) {
    static std::once_flag silenced;
    std::call_once(silenced, [] {
      TIFFSetErrorHandler(nullptr);
      TIFFSetWarningHandler(nullptr);
    });
    tiff_.reset(TIFFClientOpen(
        "", "rm", this, read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; }, seek,
        [](thandle_t) { return 0; },
        [](thandle_t self) -> toff_t { return static_cast<TiffReader*>(self)->bytes_.size(); },
        nullptr, nullptr));
  }
  TiffReader(const TiffReader&) = delete;
  TiffReader& operator=(const TiffReader&) = delete;
  ~TiffReader() = default;

  [[nodiscard]] TIFF* get() const { return tiff_.get(); }

  template <typename T>
  [[nodiscard]] T field(ttag_t tag) const {
    T value = 0;
    if (tiff_) TIFFGetFieldDefaulted(get(), tag, &value);
    return value;
  }

  /// 0 if it is absent or too large.
  [[nodiscard]] int side(ttag_t tag) const {
    const auto pixels = field<std::uint32_t>(tag);
    return pixels > kLargestImageSide ? 0 : static_cast<int>(pixels);
  }

 private:
  static tmsize_t read(thandle_t handle, void* to, tmsize_t count) {
    auto& self = *static_cast<TiffReader*>(handle);
    if (self.at_ >= self.bytes_.size()) return 0;
    const std::size_t copied = self.bytes_.copy(static_cast<char*>(to), count, self.at_);
    self.at_ += copied;
    return static_cast<tmsize_t>(copied);
  }

  static toff_t seek(thandle_t handle, toff_t offset, int whence) {
    auto& self = *static_cast<TiffReader*>(handle);
    if (whence != SEEK_CUR) self.at_ = whence == SEEK_END ? self.bytes_.size() : 0;
    return self.at_ += offset;
  }

  std::string_view bytes_;
  toff_t at_ = 0;
  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_{nullptr, TIFFClose};
};

template <typename Sample>
Result<Image<Sample>> read_tiff_samples(const TiffReader& tiff) {
  Image<Sample> image(tiff.side(TIFFTAG_IMAGEWIDTH), tiff.side(TIFFTAG_IMAGELENGTH));
  if (image.empty()) return damaged_tiff();
  if (TIFFIsTiled(tiff.get()) == 0) {
    for (int y = 0; y < image.height(); ++y) {
      if (TIFFReadScanline(tiff.get(), image.row(y), y) < 0) return damaged_tiff();
    }
    return image;
  }
  Image<Sample> tile(tiff.side(TIFFTAG_TILEWIDTH), tiff.side(TIFFTAG_TILELENGTH));
  if (tile.empty()) return damaged_tiff();
  for (int top = 0; top < image.height(); top += tile.height()) {
    for (int left = 0; left < image.width(); left += tile.width()) {
      if (TIFFReadEncodedTile(tiff.get(), TIFFComputeTile(tiff.get(), left, top, 0, 0), tile.row(0),
                              static_cast<tmsize_t>(tile.pixels().size_bytes())) < 0) {
        return damaged_tiff();
      }
      for (int y = top; y < std::min(top + tile.height(), image.height()); ++y) {
        std::copy_n(tile.row(y - top), std::min(tile.width(), image.width() - left),
                    &image(left, y));
      }
    }
  }
  return image;
}

DepthImage depth_of_floats(const Image<float>& values) {
  const auto count_within = [&](float low, float high) {
    return std::ranges::count_if(values.pixels(), [&](float v) { return v > low && v <= high; });
  };
  const float scale = count_within(0, 100) >= count_within(100, 65535) ? 1000 : 1;
  DepthImage image(values.width(), values.height());
  std::ranges::transform(values.pixels(), image.pixels().begin(), [&](float value) {
    const float steps = value * scale;
    return static_cast<std::uint16_t>(steps > 0 && steps < 65535 ? round_to_int(steps) : 0);
  });
  return image;
}

}  // namespace

Result<DepthImage> decode_tiff_depth(std::string_view bytes) {
  const TiffReader tiff(bytes);
  if (tiff.get() == nullptr) return damaged_tiff();
  const int bits = tiff.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
  const bool is_float = tiff.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_IEEEFP;
  if (tiff.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL) != 1 || bits != (is_float ? 32 : 16)) {
    return Error{"is not depth, which is one channel of 16-bit integers or 32-bit floats"};
  }
  if (!is_float) return read_tiff_samples<std::uint16_t>(tiff);
  const Result<Image<float>> values = read_tiff_samples<float>(tiff);
  if (!values) return values.error();
  return depth_of_floats(*values);
}

Result<ColorImage> decode_tiff_color(std::string_view bytes) {
  const TiffReader tiff(bytes);
  Image<std::uint32_t> packed(tiff.side(TIFFTAG_IMAGEWIDTH), tiff.side(TIFFTAG_IMAGELENGTH));
  if (packed.empty() || TIFFReadRGBAImageOriented(tiff.get(), packed.width(), packed.height(),
                                                  packed.row(0), ORIENTATION_TOPLEFT, 1) == 0) {
    return damaged_tiff();
  }
  ColorImage image(packed.width(), packed.height());
  std::ranges::transform(packed.pixels(), image.pixels().begin(), [](std::uint32_t abgr) {
    return Rgb{static_cast<std::uint8_t>(TIFFGetR(abgr)), static_cast<std::uint8_t>(TIFFGetG(abgr)),
               static_cast<std::uint8_t>(TIFFGetB(abgr))};
  });
  return image;
}

}  // namespace telemesh
