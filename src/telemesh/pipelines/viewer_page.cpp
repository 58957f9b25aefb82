#include "telemesh/pipelines/viewer_page.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/output_file.h"
#include "telemesh/pipelines/html.h"

// The build names the bundled pages in TELEMESH_VIEWER_PAGE and TELEMESH_OPERATOR_PAGE.
asm(".pushsection .rodata\n"
    "telemesh_viewer_page:\n"
    ".incbin \"" TELEMESH_VIEWER_PAGE
    "\"\n"
    ".byte 0\n"
    "telemesh_operator_page:\n"
    ".incbin \"" TELEMESH_OPERATOR_PAGE
    "\"\n"
    ".byte 0\n"
    ".popsection");
// NOLINTNEXTLINE(modernize-avoid-c-arrays): only the assembler knows the length.
extern "C" __attribute__((visibility("hidden"))) const char telemesh_viewer_page[];
// NOLINTNEXTLINE(modernize-avoid-c-arrays)
extern "C" __attribute__((visibility("hidden"))) const char telemesh_operator_page[];

namespace telemesh {

std::string_view viewer_page() { return telemesh_viewer_page; }

std::string_view operator_page() { return telemesh_operator_page; }

void write_clip_page(const InputFile& clip, std::string_view title,
                     const std::filesystem::path& path) {
  constexpr std::string_view kPlaceholder = "<!--clip-->";
  // A browser limits the length of one string, so the clip is in pieces.
  constexpr std::size_t kPiece = std::size_t{3} << 20;
  const std::string_view page = viewer_page();
  const std::size_t at = page.find(kPlaceholder);
  OutputFile file(path);
  file.write(page.substr(0, at));
  for (std::uint64_t offset = 0; offset < clip.size(); offset += kPiece) {
    file.write(fmt::format(
        R"(<script type="application/octet-stream" class="clip" data-name="{}">{}</script>)",
        html_text(title), base64(clip.read(offset, kPiece))));
  }
  file.write(page.substr(at + kPlaceholder.size()));
  file.commit();
}

}  // namespace telemesh
