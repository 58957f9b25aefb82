// TurboJPEG 2 cannot crop, so this uses the interface below it.

#include <csetjmp>
#include <cstdio>

#include <fmt/format.h>
#include <jpeglib.h>
// It needs the one above.
#include <jerror.h>

#include "telemesh/media/image_codecs.h"
#include "telemesh/media/jpeg.h"

namespace telemesh {

namespace {

/// libjpeg can only fail by a jump, so nothing with a destructor is made after setjmp().
struct PartDecoder {
  jpeg_decompress_struct info{};
  jpeg_error_mgr errors{};
  std::jmp_buf failure{};

  PartDecoder() {
    info.client_data = this;
    info.err = jpeg_std_error(&errors);
    errors.error_exit = [](j_common_ptr common) {
      std::longjmp(static_cast<PartDecoder*>(common->client_data)->failure, 1);
    };
    errors.emit_message = [](j_common_ptr common, int level) {
      if (level < 0 && common->err->msg_code != JWRN_EXTRANEOUS_DATA)
        common->err->error_exit(common);
    };
  }
  PartDecoder(const PartDecoder&) = delete;
  PartDecoder& operator=(const PartDecoder&) = delete;
  ~PartDecoder() { jpeg_destroy_decompress(&info); }

  [[nodiscard]] bool fits(const ColorImage& image) const {
    return std::cmp_equal(info.image_width, image.width()) &&
           std::cmp_equal(info.image_height, image.height());
  }

  bool decode(std::string_view bytes, const PixelRect& rect, ColorImage& image) {
    if (setjmp(failure) != 0) return false;
    jpeg_create_decompress(&info);
    jpeg_mem_src(&info, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
    jpeg_read_header(&info, TRUE);
    if (!fits(image)) return true;
    info.out_color_space = JCS_RGB;
    jpeg_start_decompress(&info);
    // It widens these to whole blocks.
    auto x = static_cast<JDIMENSION>(rect.x);
    auto width = static_cast<JDIMENSION>(rect.width);
    jpeg_crop_scanline(&info, &x, &width);
    jpeg_skip_scanlines(&info, static_cast<JDIMENSION>(rect.y));
    for (int y = rect.y; y < rect.y + rect.height; ++y) {
      JSAMPROW row = image(static_cast<int>(x), y).data();
      jpeg_read_scanlines(&info, &row, 1);
    }
    return true;
  }
};

}  // namespace

Status decode_jpeg_part(std::string_view bytes, const PixelRect& rect, ColorImage& image) {
  if (rect.empty()) return {};
  PartDecoder decoder;
  // Chroma is interpolated from beyond a part's edge.
  if (!decoder.decode(bytes, widened(rect, 2, image.width(), image.height()), image)) {
    std::array<char, JMSG_LENGTH_MAX> message{};
    decoder.errors.format_message(reinterpret_cast<j_common_ptr>(&decoder.info), message.data());
    return Error{fmt::format("is cut off or damaged (JPEG: {})", message.data())};
  }
  if (decoder.fits(image)) return {};
  return wrong_image_size(static_cast<int>(decoder.info.image_width),
                          static_cast<int>(decoder.info.image_height), image.width(),
                          image.height());
}

}  // namespace telemesh
