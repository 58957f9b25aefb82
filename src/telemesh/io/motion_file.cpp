#include "telemesh/io/motion_file.h"

#include "telemesh/core/input_error.h"
#include "telemesh/formats/bvh_reader.h"
#include "telemesh/io/files.h"

namespace telemesh {

Motion read_motion(const std::filesystem::path& path) {
  Motion motion = value_or_throw(decode_bvh(read_file(path)), path.string());
  motion.clip.name = path.stem().string();
  return motion;
}

}  // namespace telemesh
