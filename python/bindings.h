#pragma once

#include <pybind11/stl/filesystem.h>

#include "arrays.h"
#include "telemesh/animation/tracked_motion.h"
#include "telemesh/core/progress.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh::python {

/// For a call that lets other Python threads run. It must touch no Python object.
using WithoutGil = py::call_guard<py::gil_scoped_release>;

/// Turns warnings into Python's, and lets Ctrl+C end a job.
Progress& python_progress();

/// The index of `name`. Throws InputError.
std::size_t index_of_choice(std::string_view what, std::string_view name,
                            std::span<const std::string_view> names);

/// From "texture", "vertex" or "none".
PaintOptions paint_named(std::string_view color);

/// One person in one frame.
struct PersonInFrame {
  int frame = 0;
  std::int64_t timestamp_us = 0;
  TrackedBody body;
};

void bind_meshes(py::module_& module);
void bind_takes(py::module_& module);
void bind_clips(py::module_& module);

}  // namespace telemesh::python
