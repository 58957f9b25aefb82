#include "telemesh/codec/model_fittings.h"

namespace telemesh {

namespace {

/// Passes fields through a coder: out of them when encoding, and into them when decoding.
template <bool IsEncoding>
class FieldCoder {
 public:
  explicit FieldCoder(RangeCoder<IsEncoding>& coder) : coder_(coder) {}

  /// `least_bits` is what the shortest element takes.
  template <typename List>
  void size(List& list, std::uint64_t least_bits) {
    const std::uint32_t count = coder_.number(static_cast<std::uint32_t>(list.size()));
    if constexpr (!IsEncoding) list.resize(coder_.has_plain_bits(count * least_bits) ? count : 0);
  }

  /// A flag if it is `usual`, bit for bit, and otherwise its bits too.
  void real(Coded<IsEncoding, float>& field, float usual) {
    const bool is_usual =
        coder_.flag(std::bit_cast<std::uint32_t>(field) == std::bit_cast<std::uint32_t>(usual));
    set(field, is_usual ? usual : coder_.real(field));
  }

  void reals(Coded<IsEncoding, float>* fields, const float* usual, int count) {
    for (int k = 0; k < count; ++k) real(fields[k], usual[k]);
  }

  template <typename Field>
  void whole(Field& field, std::uint32_t largest) {
    const std::uint32_t value =
        coder_.plain(static_cast<std::uint32_t>(field), static_cast<int>(std::bit_width(largest)));
    if (value > largest) coder_.fail();
    set(field, value);
  }

  template <typename Field>
  void optional(Field& field) {
    const std::uint32_t value = coder_.number(field ? static_cast<std::uint32_t>(*field) + 1 : 0);
    if (value > 0) set(field, value - 1);
  }

  void joint(Coded<IsEncoding, Joint>& joint) {
    const Transform usual;
    coder_.text(joint.name);
    optional(joint.parent);
    reals(joint.rest.translation.data(), usual.translation.data(), 3);
    reals(joint.rest.rotation.coeffs().data(), usual.rotation.coeffs().data(), 4);
    reals(joint.rest.scale.data(), usual.scale.data(), 3);
  }

  void clip(Coded<IsEncoding, Clip>& clip) {
    coder_.text(clip.name);
    size(clip.tracks, 16);
    for (auto& track : clip.tracks) {
      set(track.joint, coder_.number(static_cast<std::uint32_t>(track.joint)));
      keys(track.translation);
      keys(track.rotation);
      keys(track.scale);
    }
  }

 private:
  template <typename Field, typename Value>
  static void set([[maybe_unused]] Field& field, [[maybe_unused]] Value value) {
    if constexpr (!IsEncoding) field = static_cast<Field>(value);
  }

  /// Times are mostly those of the keys before, and values often stand still.
  template <typename AnyKeys>
  void keys(AnyKeys& list) {
    size(list.values, 3);
    if (list.values.empty()) return;
    whole(list.interpolation, 1);
    if (!coder_.flag(list.times_s == times_)) {
      times_ = list.times_s;
      times_.resize(list.values.size());
      for (double& time : times_) {
        const auto bits = std::bit_cast<std::uint64_t>(time);
        const std::uint64_t low = coder_.plain(static_cast<std::uint32_t>(bits), 32);
        time = std::bit_cast<double>(
            low | std::uint64_t{coder_.plain(static_cast<std::uint32_t>(bits >> 32), 32)} << 32);
      }
    }
    if (times_.size() != list.values.size()) return coder_.fail();
    if constexpr (!IsEncoding) list.times_s = times_;
    constexpr int kCount = sizeof(list.values[0]) / sizeof(float);
    std::array<float, kCount> before{};
    for (auto& value : list.values) {
      auto* fields = [&] {
        if constexpr (kCount == 4) {
          return value.coeffs().data();
        } else {
          return value.data();
        }
      }();
      if constexpr (!IsEncoding) std::fill_n(fields, kCount, 0.0F);
      reals(fields, before.data(), kCount);
      std::copy_n(fields, kCount, before.begin());
    }
  }

  RangeCoder<IsEncoding>& coder_;
  std::vector<double> times_;
};

}  // namespace

template <bool IsEncoding>
void code_materials(RangeCoder<IsEncoding>& coder,
                    Coded<IsEncoding, std::vector<ModelMaterial>>& materials) {
  FieldCoder<IsEncoding> fields(coder);
  fields.size(materials, 32);
  const ModelMaterial usual;
  for (auto& material : materials) {
    coder.text(material.name);
    for (int k = 0; k < 3; ++k)
      fields.real(material.base_color[k], k == 0 ? 1 : material.base_color[k - 1]);
    fields.real(material.base_color[3], 1);
    fields.reals(material.emissive.data(), usual.emissive.data(), 3);
    fields.real(material.metallic, usual.metallic);
    fields.real(material.roughness, usual.roughness);
    fields.real(material.alpha_cutoff, usual.alpha_cutoff);
    fields.whole(material.alpha_mode, static_cast<std::uint32_t>(AlphaMode::kBlend));
    for (auto* flag : {&material.is_double_sided, &material.is_unlit, &material.is_clamped})
      fields.whole(*flag, 1);
    for (auto& image : material.images) fields.optional(image);
  }
}

template <bool IsEncoding>
void code_images(RangeCoder<IsEncoding>& coder,
                 Coded<IsEncoding, std::vector<ModelImage>>& images) {
  FieldCoder<IsEncoding>(coder).size(images, 8);
  for (auto& image : images) {
    coder.text(image.name);
    coder.text(image.bytes);
  }
}

template <bool IsEncoding>
void code_rig(RangeCoder<IsEncoding>& coder, Coded<IsEncoding, ModelRig>& rig) {
  FieldCoder<IsEncoding> fields(coder);
  std::vector<Joint> joints(rig.skeleton.joints().begin(), rig.skeleton.joints().end());
  fields.size(joints, 30);
  for (Joint& joint : joints) fields.joint(joint);
  const Eigen::Affine3f usual = Eigen::Affine3f::Identity();
  if constexpr (!IsEncoding) {
    rig.joint_from_mesh.assign(joints.size(), usual);
    Result<Skeleton> skeleton = Skeleton::create(std::move(joints));
    if (!skeleton) return coder.fail();
    rig.skeleton = *std::move(skeleton);
  }
  for (auto& bind : rig.joint_from_mesh) fields.reals(bind.data(), usual.data(), 16);
  fields.size(rig.clips, 8);
  for (auto& clip : rig.clips) fields.clip(clip);
}

template void code_materials(RangeEncoder&, const std::vector<ModelMaterial>&);
template void code_materials(RangeDecoder&, std::vector<ModelMaterial>&);
template void code_images(RangeEncoder&, const std::vector<ModelImage>&);
template void code_images(RangeDecoder&, std::vector<ModelImage>&);
template void code_rig(RangeEncoder&, const ModelRig&);
template void code_rig(RangeDecoder&, ModelRig&);

}  // namespace telemesh
