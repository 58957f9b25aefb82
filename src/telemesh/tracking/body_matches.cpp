#include "telemesh/tracking/body_matches.h"

#include "telemesh/tracking/body_kernels.h"

namespace telemesh {

void PillMatches::reset(const BodyCloud& cloud) {
  pills.assign(cloud.size(), 0);
  misfits_m.assign(cloud.size(), 1e3F);
}

void PillMatches::offer(const BodyCloud& cloud, const Eigen::Vector4f& from,
                        const Eigen::Vector4f& to, int pill) {
  match_to_pill({cloud.columns[0].data(), cloud.columns[1].data(), cloud.columns[2].data(),
                 cloud.columns[3].data(), cloud.columns[4].data(), cloud.columns[5].data()},
                cloud.size(), {from.x(), from.y(), from.z(), from.w()},
                {to.x(), to.y(), to.z(), to.w()}, pill, misfits_m.data(), pills.data());
}

}  // namespace telemesh
