#include "telemesh/io/stl_writer.h"

#include "telemesh/core/bytes.h"

namespace telemesh {

std::string encode_stl(const Model& model) {
  constexpr std::size_t kHeaderBytes = 80;
  std::string bytes = "telemesh: metres, +Y up";
  bytes.resize(kHeaderBytes, ' ');
  ByteWriter out(bytes);
  out.write<std::uint32_t>(model.triangles.size());
  for (const Triangle& t : model.triangles) {
    const std::array corners = {model.positions[t[0]], model.positions[t[1]],
                                model.positions[t[2]]};
    const Eigen::Vector3f normal =
        (corners[1] - corners[0]).cross(corners[2] - corners[0]).stableNormalized();
    for (const float x : normal) out.write<float>(std::isfinite(x) ? x : 0);
    for (const Eigen::Vector3f& corner : corners) {
      for (const float x : corner) out.write<float>(x);
    }
    out.write<std::uint16_t>(0);
  }
  return bytes;
}

}  // namespace telemesh
