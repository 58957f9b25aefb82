#include "telemesh/io/gltf_output.h"

#include "telemesh/core/bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/glb_format.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/png.h"

namespace telemesh {

namespace {

constexpr const char* kMeshoptExtension = "EXT_meshopt_compression";
constexpr std::uint64_t kGlbHeaderBytes = 28;

}  // namespace

int GltfList::add(const GltfJson& item) {
  text += (count > 0 ? "," : "") + item.dump(-1, ' ', false, GltfJson::error_handler_t::replace);
  return count++;
}

GltfOutput::GltfOutput(const std::filesystem::path& path, OutputSet& files)
    : files_(&files), main_(&files.begin(path)), buffer_(main_) {
  if (extension_of(path) != ".gltf") return;
  OutputSet::Member& buffer = files.open(".bin");
  buffer_ = &buffer.file;
  buffer_name_ = buffer.name;
}

void GltfOutput::use_extension(const std::string& name, bool is_required) {
  used_.insert(name);
  if (is_required) required_.insert(name);
}

void GltfOutput::check_size(std::uint64_t bytes) const {
  if (bytes > kLargestGlbBytes && buffer_name_.empty()) throw glb_too_large(main_->path(), bytes);
}

GltfJson GltfOutput::store(std::string_view bytes) {
  check_size(buffer_->size() + bytes.size());
  GltfJson place = {{"buffer", 0}, {"byteOffset", buffer_->size()}, {"byteLength", bytes.size()}};
  buffer_->write(bytes);
  buffer_->write(std::string(-buffer_->size() % 4, '\0'));
  return place;
}

int GltfOutput::add_view(std::string_view bytes, int target) {
  GltfJson view = store(bytes);
  if (target != 0) view["target"] = target;
  return list("bufferViews").add(view);
}

int GltfOutput::add_view(const MeshoptView& view, int target) {
  use_extension(kMeshoptExtension, true);
  GltfJson packed = store(view.bytes);
  packed.update({{"byteStride", view.stride}, {"count", view.count}, {"mode", view.mode}});
  if (std::string_view(view.filter) != "NONE") packed["filter"] = view.filter;
  GltfJson json = {{"buffer", 1},
                   {"byteOffset", decompressed_size_},
                   {"byteLength", view.count * view.stride},
                   {"target", target},
                   {"extensions", {{kMeshoptExtension, packed}}}};
  if (target == kGltfVertexBuffer) json["byteStride"] = view.stride;
  decompressed_size_ += view.count * view.stride;
  return list("bufferViews").add(json);
}

int GltfOutput::add_times(const std::vector<float>& times_s) {
  const auto [found, is_new] = times_.try_emplace(times_s);
  if (is_new) {
    found->second = add_accessor(std::span(times_s), {{"componentType", kGltfFloat},
                                                      {"count", times_s.size()},
                                                      {"type", "SCALAR"},
                                                      {"min", {times_s.front()}},
                                                      {"max", {times_s.back()}}});
  }
  return found->second;
}

int GltfOutput::add_image(const ModelImage& image, bool keeps_webp) {
  const auto [found, is_new] = images_.try_emplace(fingerprint_of(image));
  if (!is_new) return found->second;
  GltfJson json;
  if (!image.name.empty()) json["name"] = image.name;
  if (buffer_name_.empty() || keeps_webp) {
    const std::string bytes = keeps_webp ? image.bytes : png_or_jpeg_of(image);
    json["mimeType"] = is_jpeg(bytes) ? "image/jpeg" : is_png(bytes) ? "image/png" : "image/webp";
    json["bufferView"] = add_view(bytes);
  } else {
    json["uri"] = files_->add_image(image);
  }
  return found->second = list("images").add(json);
}

std::uint64_t GltfOutput::size() const {
  std::uint64_t bytes = kGlbHeaderBytes + buffer_->size();
  for (const auto& [name, items] : lists_) bytes += items.text.size();
  return bytes;
}

std::string GltfOutput::text() {
  GltfJson buffer = {{"byteLength", buffer_->size()}};
  if (!buffer_name_.empty()) buffer["uri"] = buffer_name_;
  list("buffers").add(buffer);
  if (decompressed_size_ > 0) {
    list("buffers").add({{"byteLength", decompressed_size_},
                         {"extensions", {{kMeshoptExtension, {{"fallback", true}}}}}});
  }
  for (const std::string& name : used_) list("extensionsUsed").add(name);
  for (const std::string& name : required_) list("extensionsRequired").add(name);
  std::string json = R"({"asset":{"version":"2.0","generator":"telemesh"},"scene":0)";
  for (const auto& [name, items] : lists_) {
    if (!items.text.empty()) json += fmt::format(R"(,"{}":[{}])", name, items.text);
  }
  return json + '}';
}

void GltfOutput::commit() {
  std::string json = text();
  if (buffer_name_.empty()) {
    json.append(-json.size() % 4, ' ');
    const std::uint64_t total = kGlbHeaderBytes + json.size() + buffer_->size();
    check_size(total);
    std::string head = "glTF";
    ByteWriter out(head);
    for (const std::uint64_t word : {std::uint64_t{2}, total, std::uint64_t{json.size()}})
      out.write<std::uint32_t>(word);
    out.write_bytes("JSON" + json);
    out.write<std::uint32_t>(buffer_->size());
    out.write_bytes({"BIN\0", 4});
    main_->prepend(head);
  } else {
    main_->write(json + '\n');
  }
  files_->commit();
}

}  // namespace telemesh
