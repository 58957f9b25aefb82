// The Python module. telemesh/__init__.pyi gives its types, and docs/python.md its use.

#include "bindings.h"

namespace telemesh::python {

namespace {

class PythonProgress final : public Progress {
 public:
  void advance(std::string_view /*task*/, std::size_t /*done*/, std::size_t /*total*/) override {
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }

  void warn(std::string_view message) override {
    const py::gil_scoped_acquire gil;
    if (PyErr_WarnEx(PyExc_UserWarning, std::string(message).c_str(), 1) != 0)
      throw py::error_already_set();
  }
};

void bind_skeletons(py::module_& module) {
  module.attr("JOINT_NAMES") = py::tuple(py::cast(kTableJointNames));
  py::class_<PersonInFrame>(module, "Skeleton", "One person in one frame.")
      .def_readonly("frame", &PersonInFrame::frame)
      .def_readonly("timestamp_us", &PersonInFrame::timestamp_us)
      .def_property_readonly("person", [](const PersonInFrame& own) { return own.body.person; })
      .def_property_readonly(
          "joints", [](const PersonInFrame& own) { return rows_of<float>(own.body.points, {3}); })
      .def_property_readonly("confidence", [](const PersonInFrame& own) {
        return rows_of<float>(own.body.confidence, {});
      });
}

}  // namespace

Progress& python_progress() {
  static PythonProgress progress;
  return progress;
}

std::size_t index_of_choice(std::string_view what, std::string_view name,
                            std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw InputError("{} is \"{}\". Choose from {}.", what, name, fmt::join(names, ", "));
  return static_cast<std::size_t>(found - names.begin());
}

PaintOptions paint_named(std::string_view color) {
  return {static_cast<Appearance>(index_of_choice("color", color, kAppearanceNames))};
}

PYBIND11_MODULE(telemesh, module) {
  module.doc() = "Closed, textured, moving meshes from depth cameras, on a CPU.";
  module.attr("__version__") = TELEMESH_VERSION;
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  bind_skeletons(module);
  bind_meshes(module);
  bind_takes(module);
  bind_clips(module);
}

}  // namespace telemesh::python
