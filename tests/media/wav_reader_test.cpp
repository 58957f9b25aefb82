#include "telemesh/media/wav_reader.h"

#include "support/refusal.h"
#include "support/test_files.h"

namespace telemesh {
namespace {

TEST(WavReader, ARateThatNoRecorderHasIsRefused) {
  constexpr std::size_t kRateAt = 24;
  const ScratchFolder folder;
  spill(folder / "a.wav", slurp(golden_file("audio.wav")).replace(kRateAt, 4, "\xBB\x76\x63\x31"));
  EXPECT_THAT(refusal_of([&] { const WavReader reader(folder / "a.wav"); }),
              mentions("828602043 samples a second"));
}

}  // namespace
}  // namespace telemesh
