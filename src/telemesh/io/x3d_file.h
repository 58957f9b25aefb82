#pragma once

#include <Eigen/Geometry>
#include <filesystem>
#include <map>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace telemesh {

class X3dFile;

/// A node of an X3D scene, with each USE followed to its DEF. An absent node has no fields and no
/// children. Failures are InputErrors.
class X3dNode {
 public:
  X3dNode() = default;
  X3dNode(pugi::xml_node xml, const X3dFile& file) : xml_(xml), file_(&file) {}

  explicit operator bool() const { return !xml_.empty(); }
  [[nodiscard]] std::string_view type() const { return xml_.name(); }
  [[nodiscard]] pugi::xml_node xml() const { return xml_; }
  [[nodiscard]] const X3dFile& file() const { return *file_; }

  /// Without metadata, and without a Collision's proxy.
  [[nodiscard]] std::vector<X3dNode> children() const;
  /// The first child whose type is among `types`, which spaces separate.
  [[nodiscard]] X3dNode child(std::string_view types) const;
  /// The child that fills this field.
  [[nodiscard]] X3dNode child_in(std::string_view field) const;

  [[nodiscard]] std::string_view text(const char* field) const {
    return xml_.attribute(field).value();
  }
  [[nodiscard]] std::vector<std::string> strings(const char* field) const;
  [[nodiscard]] bool flag(const char* field, bool fallback) const;
  /// They need not be finite.
  [[nodiscard]] std::vector<double> numbers(const char* field,
                                            std::vector<double> fallback = {}) const;
  [[nodiscard]] double number(const char* field, double fallback) const {
    return vector<1>(field, fallback)[0];
  }

  /// Each part that the field lacks is `fallback`.
  template <int Size>
  [[nodiscard]] Eigen::Vector<double, Size> vector(const char* field, double fallback) const {
    std::vector<double> values = numbers(field);
    values.resize(Size, fallback);
    return Eigen::Vector<double, Size>(values.data());
  }

  /// From an axis, and an angle in the file's unit.
  [[nodiscard]] Eigen::Matrix3d rotation(const Eigen::Vector4d& axis_angle) const;

  [[noreturn]] void fail(std::string_view what) const;

 private:
  pugi::xml_node xml_;
  const X3dFile* file_ = nullptr;
};

/// An X3D file in XML, with its prototypes' instances written out. Failures are InputErrors.
class X3dFile {
 public:
  explicit X3dFile(std::filesystem::path path);
  X3dFile(const X3dFile&) = delete;
  X3dFile& operator=(const X3dFile&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] X3dNode scene() const { return {document_.child("X3D").child("Scene"), *this}; }
  [[nodiscard]] double version() const {
    return document_.child("X3D").attribute("version").as_double(3);
  }
  [[nodiscard]] double unit_m() const { return unit_m_; }
  [[nodiscard]] double unit_rad() const { return unit_rad_; }

  /// The element itself, unless it is a USE of a DEF.
  [[nodiscard]] pugi::xml_node defined(pugi::xml_node element) const;

 private:
  std::filesystem::path path_;
  pugi::xml_document document_;
  std::map<pugi::xml_node, pugi::xml_node> definitions_;
  double unit_m_ = 1;
  double unit_rad_ = 1;
};

}  // namespace telemesh
