#include "telemesh/io/usd_prims.h"

#include "telemesh/animation/model_colors.h"
#include "telemesh/io/model_parts.h"
#include "telemesh/io/number_lists.h"

namespace telemesh {

namespace {

constexpr ListStyle kUsdTuples = {"(", ",", ")", ","};
constexpr ListStyle kUsdNumbers = {"", ",", "", ","};

template <typename Value>
std::string usd_array(const std::vector<Value>& values, int width,
                      const ListStyle& style = kUsdTuples) {
  return '[' + number_list(values, width, style) + ']';
}

template <typename Vector>
std::string usd_tuple(const Vector& value) {
  return number_list(std::vector{value.eval()}, static_cast<int>(value.size()), kUsdTuples);
}

void add_primvar(std::string_view type, std::string_view name, std::string values,
                 const std::vector<Triangle>& corners, std::vector<UsdAttribute>& attributes) {
  attributes.push_back({fmt::format("{}[] primvars:{}", type, name),
                        corners.empty() ? "vertex" : "faceVarying", std::move(values)});
  if (corners.empty()) return;
  attributes.push_back(
      {fmt::format("int[] primvars:{}:indices", name), "", usd_array(corners, 3, kUsdNumbers)});
}

void add_usd_colors(const Model& shape, std::vector<UsdAttribute>& attributes) {
  std::vector<Eigen::Vector3f> colors;
  std::vector<std::array<float, 1>> opacities;
  for (const Eigen::Vector4f& color : shape.colors.values) {
    colors.emplace_back(linear_of(color.head<3>()));
    opacities.push_back({color.w()});
  }
  add_primvar("color3f", "displayColor", usd_array(colors, 3), shape.colors.corners, attributes);
  if (!has_vertex_opacity(shape)) return;
  add_primvar("float", "displayOpacity", usd_array(opacities, 1, kUsdNumbers), shape.colors.corners,
              attributes);
}

/// Writes the shaders of one material.
class UsdShading {
 public:
  UsdShading(const Model& model, const ModelMaterial& material, std::string path, OutputSet& files)
      : model_(&model), material_(&material), path_(std::move(path)), files_(&files) {}

  std::string text() && {
    add_color();
    if (add_texture("glow", TextureRole::kEmissive, material_->emissive.homogeneous())) {
      connect("color3f inputs:emissiveColor", "glow", "rgb");
    } else if (!material_->emissive.isZero(0)) {
      set("color3f inputs:emissiveColor", usd_tuple(material_->emissive));
    }
    if (add_texture("finish", TextureRole::kMetallicRoughness,
                    {1, material_->roughness, material_->metallic, 1})) {
      connect("float inputs:metallic", "finish", "b");
      connect("float inputs:roughness", "finish", "g");
    } else {
      set("float inputs:metallic", material_->metallic);
      set("float inputs:roughness", material_->roughness);
    }
    if (add_texture("bumps", TextureRole::kNormal, {2, 2, 2, 1}, {-1, -1, -1, 0}))
      connect("normal3f inputs:normal", "bumps", "rgb");
    if (add_texture("occlusion", TextureRole::kOcclusion, Eigen::Vector4f::Ones()))
      connect("float inputs:occlusion", "occlusion", "r");
    if (has_textures_) add_reader("st", "float2");
    add_shader("surface", "UsdPreviewSurface", surface_ + "        token outputs:surface\n");
    return fmt::format("      token outputs:surface.connect = <{}/surface.outputs:surface>\n{}",
                       path_, shaders_);
  }

 private:
  template <typename Value>
  void set(std::string_view input, const Value& value) {
    surface_ += fmt::format("        {} = {}\n", input, value);
  }

  void connect(std::string_view input, std::string_view shader, std::string_view output) {
    surface_ +=
        fmt::format("        {}.connect = <{}/{}.outputs:{}>\n", input, path_, shader, output);
  }

  void add_shader(std::string_view name, std::string_view id, std::string_view body) {
    shaders_ += fmt::format(
        "      def Shader \"{}\"\n      {{\n        uniform token info:id = \"{}\"\n{}      }}\n",
        name, id, body);
  }

  void add_reader(std::string_view primvar, std::string_view type) {
    add_shader(primvar, fmt::format("UsdPrimvarReader_{}", type),
               fmt::format("        string inputs:varname = \"{}\"\n        {} outputs:result\n",
                           primvar, type));
  }

  /// Returns whether the material has it.
  bool add_texture(std::string_view name, TextureRole role, const Eigen::Vector4f& scale,
                   const Eigen::Vector4f& bias = Eigen::Vector4f::Zero()) {
    if (!shows_texture(*model_, *material_, role)) return false;
    has_textures_ = true;
    const bool is_color = role == TextureRole::kBaseColor || role == TextureRole::kEmissive;
    add_shader(
        name, "UsdUVTexture",
        fmt::format(R"(        asset inputs:file = @./{0}@
        token inputs:sourceColorSpace = "{1}"
        float2 inputs:st.connect = <{2}/st.outputs:result>
        token inputs:wrapS = "{3}"
        token inputs:wrapT = "{3}"
        float4 inputs:scale = {4}
        float4 inputs:bias = {5}
        float3 outputs:rgb
        float outputs:r
        float outputs:g
        float outputs:b
        float outputs:a
)",
                    files_->add_image(model_->images[*material_->image(role)]),
                    is_color ? "sRGB" : "raw", path_, material_->is_clamped ? "clamp" : "repeat",
                    usd_tuple(scale), usd_tuple(bias)));
    return true;
  }

  void add_color() {
    const bool is_opaque = material_->alpha_mode == AlphaMode::kOpaque;
    if (material_->alpha_mode == AlphaMode::kMask)
      set("float inputs:opacityThreshold", material_->alpha_cutoff);
    if (add_texture("color", TextureRole::kBaseColor, material_->base_color)) {
      connect("color3f inputs:diffuseColor", "color", "rgb");
      if (!is_opaque) connect("float inputs:opacity", "color", "a");
      return;
    }
    if (!is_opaque) set("float inputs:opacity", material_->base_color.w());
    if (model_->colors.empty()) {
      set("color3f inputs:diffuseColor", usd_tuple(material_->base_color.head<3>()));
      return;
    }
    add_reader("displayColor", "float3");
    connect("color3f inputs:diffuseColor", "displayColor", "result");
  }

  const Model* model_;
  const ModelMaterial* material_;
  std::string path_;
  OutputSet* files_;
  std::string surface_;
  std::string shaders_;
  bool has_textures_ = false;
};

}  // namespace

std::vector<UsdAttribute> usd_attributes(const Model& shape) {
  const Eigen::AlignedBox3f box = bounding_box(shape.positions);
  const bool is_cloud = shape.triangles.empty();
  // About the spacing of points that cover a surface.
  const float width =
      is_cloud ? box.sizes().norm() / std::sqrt(static_cast<float>(shape.positions.size())) : 0;
  const Eigen::Vector3f margin = Eigen::Vector3f::Constant(width / 2);
  std::vector<UsdAttribute> attributes = {
      {"float3[] extent", "",
       usd_array<Eigen::Vector3f>({box.min() - margin, box.max() + margin}, 3)},
      {"point3f[] points", "", usd_array(shape.positions, 3)}};
  if (is_cloud) {
    attributes.push_back({"float[] widths", "constant", fmt::format("[{}]", width)});
  } else {
    attributes.push_back(
        {"int[] faceVertexCounts", "",
         usd_array(std::vector(shape.triangles.size(), std::array{3}), 1, kUsdNumbers)});
    attributes.push_back(
        {"int[] faceVertexIndices", "", usd_array(shape.triangles, 3, kUsdNumbers)});
  }
  if (!shape.normals.empty()) {
    // Every importer reads this attribute, which has no indices. Four decimals halve its text.
    std::vector<Eigen::Vector3f> normals = shape.normals.values;
    if (!shape.normals.corners.empty()) normals.clear();
    for (const Triangle& corners : shape.normals.corners) {
      for (const std::uint32_t corner : corners) normals.push_back(shape.normals.values[corner]);
    }
    for (Eigen::Vector3f& normal : normals) normal = (normal * 1e4F).array().round() / 1e4F;
    attributes.push_back({"normal3f[] normals",
                          shape.normals.corners.empty() ? "vertex" : "faceVarying",
                          usd_array(normals, 3)});
  }
  if (!shape.uvs.empty())
    add_primvar("texCoord2f", "st", usd_array(uvs_from_bottom(shape), 2), shape.uvs.corners,
                attributes);
  if (!shape.colors.empty()) add_usd_colors(shape, attributes);
  return attributes;
}

std::string usd_material(const Model& model, const ModelMaterial& material, std::string_view parent,
                         std::string_view name, OutputSet& files) {
  return fmt::format("    def Material \"{}\"\n    {{\n{}    }}\n", name,
                     UsdShading(model, material, fmt::format("{}/{}", parent, name), files).text());
}

}  // namespace telemesh
