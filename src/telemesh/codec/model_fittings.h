#pragma once

#include "telemesh/animation/model.h"
#include "telemesh/codec/range_coder.h"

namespace telemesh {

// The parts of a model that come back exactly, in plain bits.

template <bool IsEncoding>
void code_materials(RangeCoder<IsEncoding>& coder,
                    Coded<IsEncoding, std::vector<ModelMaterial>>& materials);

template <bool IsEncoding>
void code_images(RangeCoder<IsEncoding>& coder, Coded<IsEncoding, std::vector<ModelImage>>& images);

template <bool IsEncoding>
void code_rig(RangeCoder<IsEncoding>& coder, Coded<IsEncoding, ModelRig>& rig);

}  // namespace telemesh
