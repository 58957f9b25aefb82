#include "telemesh/io/x3d_reader.h"

#include "telemesh/io/assimp_reader.h"
#include "telemesh/io/files.h"

namespace telemesh {

Model read_x3d(ModelSource& source) { return read_through_assimp(read_file(source.path), source); }

}  // namespace telemesh
