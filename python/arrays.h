#pragma once

// Between NumPy's arrays and ours. Both ways copy, so neither side can outlive the other's memory.

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "telemesh/core/input_error.h"
#include "telemesh/geometry/image.h"

namespace telemesh::python {

namespace py = pybind11;

using Shape = std::vector<py::ssize_t>;

/// `items` hold nothing but numbers.
template <typename Number, typename Items>
py::object array_of(const Items& items, const Shape& shape) {
  return py::array_t<Number>(shape, reinterpret_cast<const Number*>(items.data()));
}

/// A row for each item.
template <typename Number, typename Items>
py::object rows_of(const Items& items, Shape row) {
  row.insert(row.begin(), std::ssize(items));
  return array_of<Number>(items, row);
}

template <typename Number, typename Pixel>
py::object pixels_of(const Image<Pixel>& image) {
  if (image.empty()) return py::none();
  Shape shape = {image.height(), image.width()};
  if (sizeof(Pixel) > sizeof(Number)) shape.push_back(3);
  return array_of<Number>(image.pixels(), shape);
}

/// Anything that NumPy takes for an array, in C order. -1 in `shape` is any size. Values that the
/// type cannot hold are refused, and not cut off.
template <typename Number>
py::array_t<Number> checked_array(const py::object& given, const Shape& shape,
                                  std::string_view name) {
  const py::module_ numpy = py::module_::import("numpy");
  const py::array array = numpy.attr("asarray")(given);
  const auto fits = [](py::ssize_t wanted, py::ssize_t size) {
    return wanted < 0 || wanted == size;
  };
  if (!std::equal(shape.begin(), shape.end(), array.shape(), array.shape() + array.ndim(), fits)) {
    throw InputError("{} has the shape ({}), and needs ({}), where -1 is any size.", name,
                     fmt::join(array.shape(), array.shape() + array.ndim(), ", "),
                     fmt::join(shape, ", "));
  }
  const char kind = array.dtype().kind();
  if constexpr (std::is_integral_v<Number>) {
    constexpr double kMost = std::numeric_limits<Number>::max();
    if (array.size() > 0 &&
        ((kind != 'i' && kind != 'u') || py::float_(array.attr("min")()).cast<double>() < 0 ||
         py::float_(array.attr("max")()).cast<double>() > kMost))
      throw InputError("{} must be of an integer type, from 0 to {}.", name, kMost);
  }
  const py::array_t<Number> result =
      numpy.attr("ascontiguousarray")(array, py::dtype::of<Number>());
  if (!std::all_of(result.data(), result.data() + result.size(),
                   [](Number value) { return std::isfinite(value); }))
    throw InputError("{} has a value that is not finite.", name);
  return result;
}

/// None gives none.
template <typename Number, typename Item>
void read_rows(const py::object& given, const Shape& shape, std::string_view name,
               std::vector<Item>& items) {
  if (given.is_none()) return;
  const py::array_t<Number> array = checked_array<Number>(given, shape, name);
  items.resize(static_cast<std::size_t>(array.shape(0)));
  std::copy_n(array.data(), array.size(), reinterpret_cast<Number*>(items.data()));
}

template <typename Number, typename Pixel>
void read_pixels(const py::object& given, std::string_view name, Image<Pixel>& image) {
  if (given.is_none()) return;
  const py::array_t<Number> array = checked_array<Number>(
      given, sizeof(Pixel) > sizeof(Number) ? Shape{-1, -1, 3} : Shape{-1, -1}, name);
  image.resize(static_cast<int>(array.shape(1)), static_cast<int>(array.shape(0)));
  std::copy_n(array.data(), array.size(), reinterpret_cast<Number*>(image.pixels().data()));
}

}  // namespace telemesh::python
