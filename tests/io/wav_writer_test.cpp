#include "telemesh/io/wav_writer.h"

#include "support/test_files.h"

namespace telemesh {
namespace {

TEST(WavWriter, BytesAreThoseOfPythonsWaveModule) {
  constexpr std::array<std::int16_t, 4> kSamples = {0, 1000, -32768, 32767};
  EXPECT_EQ(encode_wav(kSamples, 48000), slurp(golden_file("audio.wav")));
}

}  // namespace
}  // namespace telemesh
