#include <mutex>

#include "bindings.h"
#include "telemesh/capture/open_frames.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/pipelines/mesh_maker.h"
#include "telemesh/pipelines/track_take.h"

namespace telemesh::python {

namespace {

using RowMajor4d = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;

Camera camera_from_arrays(std::string name, int width, int height, const py::object& intrinsics,
                          const py::object& world_from_depth, double depth_unit_m,
                          const std::vector<double>& distortion) {
  const py::array_t<double> k = checked_array<double>(intrinsics, {3, 3}, "intrinsics");
  if (k.at(2, 0) != 0 || k.at(2, 1) != 0 || k.at(1, 0) != 0 || k.at(2, 2) != 1)
    throw InputError("intrinsics must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]]. Is it transposed?");
  Camera camera;
  camera.name = std::move(name);
  camera.depth_unit_m = depth_unit_m;
  camera.depth = {width, height, k.at(0, 0), k.at(1, 1), k.at(0, 2), k.at(1, 2)};
  if (distortion.size() > camera.depth.distortion.size())
    throw InputError("distortion has at most 8 values, in OpenCV's order.");
  std::ranges::copy(distortion, camera.depth.distortion.begin());
  camera.world_from_depth.emplace().matrix() =
      RowMajor4d(checked_array<double>(world_from_depth, {4, 4}, "world_from_depth").data());
  // A rig.json's checks are the ones that a camera must pass.
  return parse_rig(format_rig({{camera}, ""}), "Camera").cameras.at(0);
}

CameraFrame view_from_arrays(const py::object& depth, const py::object& color,
                             const py::object& mask) {
  CameraFrame view;
  read_pixels<std::uint16_t>(depth, "depth", view.depth);
  read_pixels<std::uint8_t>(color, "color", view.color);
  if (!mask.is_none())
    read_pixels<std::uint8_t>(py::module_::import("numpy").attr("where")(mask, 255, 0), "mask",
                              view.mask);
  return view;
}

py::object mask_of(const CameraFrame& view) {
  return view.mask.empty() ? py::none() : pixels_of<std::uint8_t>(view.mask).attr("__gt__")(127);
}

FrameGroup read_group(const FrameSource& take, int number) {
  if (!std::ranges::binary_search(take.frame_numbers(), number))
    throw InputError("{} has no frame {}.", take.name(), number);
  FrameGroup group;
  take.read(number, group);
  return group;
}

ReconstructionOptions options_named(int resolution, std::string_view method) {
  ReconstructionOptions options;
  options.resolution = resolution;
  options.method = static_cast<Method>(index_of_choice("method", method, kMethodNames));
  options.validate();
  return options;
}

class TakeReconstructor {
 public:
  TakeReconstructor(std::shared_ptr<FrameSource> take, int resolution, const std::string& method,
                    const std::string& color)
      : take_(std::move(take)),
        maker_(*take_, options_named(resolution, method), paint_named(color), default_executor(),
               python_progress()) {}

  Mesh mesh(int number) {
    const FrameGroup group = read_group(*take_, number);
    const std::scoped_lock lock(mutex_);
    return maker_.make(group);
  }

 private:
  std::shared_ptr<FrameSource> take_;
  std::mutex mutex_;
  MeshMaker maker_;
};

std::vector<PersonInFrame> track_people(const FrameSource& take, const std::string& frames,
                                        const std::string& method) {
  TrackJob job;
  job.method = static_cast<TrackingMethod>(index_of_choice("method", method, kTrackingMethodNames));
  if (!frames.empty()) job.frames = value_or_throw(FrameRanges::parse(frames), "frames");
  std::vector<PersonInFrame> people;
  for (const TrackedFrame& frame :
       track_take(take, job, default_executor(), python_progress()).skeletons) {
    for (const TrackedBody& body : frame.bodies)
      people.push_back({frame.number, frame.timestamp_us, body});
  }
  return people;
}

void bind_cameras(py::module_& module) {
  using py::arg;
  py::class_<Camera>(module, "Camera",
                     "With OpenCV's axes. The properties are those of the depth lens.")
      .def(py::init(&camera_from_arrays), arg("name"), arg("width"), arg("height"),
           arg("intrinsics"), arg("world_from_depth"), py::kw_only(), arg("depth_unit_m") = 0.001,
           arg("distortion") = py::tuple())
      .def_readonly("name", &Camera::name)
      .def_readonly("depth_unit_m", &Camera::depth_unit_m)
      .def_property_readonly("width", [](const Camera& camera) { return camera.depth.width; })
      .def_property_readonly("height", [](const Camera& camera) { return camera.depth.height; })
      .def_property_readonly(
          "distortion",
          [](const Camera& camera) { return rows_of<double>(camera.depth.distortion, {}); })
      .def_property_readonly(
          "intrinsics",
          [](const Camera& camera) {
            const Lens& lens = camera.depth;
            return array_of<double>(
                std::array<double, 9>{lens.fx, 0, lens.cx, 0, lens.fy, lens.cy, 0, 0, 1}, {3, 3});
          })
      .def_property_readonly("world_from_depth", [](const Camera& camera) {
        return array_of<double>(RowMajor4d(camera.depth_from_world().inverse().matrix()), {4, 4});
      });
  py::class_<CameraFrame>(module, "View",
                          "What one camera saw at one instant. Each property is a copy.")
      .def(py::init(&view_from_arrays), arg("depth"), arg("color") = py::none(),
           arg("mask") = py::none())
      .def_property_readonly(
          "depth", [](const CameraFrame& view) { return pixels_of<std::uint16_t>(view.depth); })
      .def_property_readonly(
          "color", [](const CameraFrame& view) { return pixels_of<std::uint8_t>(view.color); })
      .def_property_readonly("mask", &mask_of);
}

}  // namespace

void bind_takes(py::module_& module) {
  using py::arg;
  bind_cameras(module);
  py::class_<FrameSource, std::shared_ptr<FrameSource>>(module, "Take",
                                                        "A take's folder, or cameras' recordings.")
      .def(py::init([](const std::filesystem::path& path, const std::vector<std::string>& cameras) {
             const py::gil_scoped_release others_run;
             return std::shared_ptr<FrameSource>(
                 open_frames(path, cameras, default_executor(), python_progress()));
           }),
           arg("path"), arg("cameras") = py::tuple())
      .def_property_readonly("cameras",
                             [](const FrameSource& take) {
                               return std::vector(take.cameras().begin(), take.cameras().end());
                             })
      .def_property_readonly("frame_numbers",
                             [](const FrameSource& take) {
                               return std::vector(take.frame_numbers().begin(),
                                                  take.frame_numbers().end());
                             })
      .def(
          "timestamp_us",
          [](const FrameSource& take, int number) {
            return take.timestamp_us(FrameRanges::between(number, number + 1)
                                         .select(take.frame_numbers(), take.name())[0]);
          },
          arg("frame"))
      .def(
          "views",
          [](const FrameSource& take, int number) { return read_group(take, number).views; },
          arg("frame"), WithoutGil());
  py::class_<TakeReconstructor>(module, "Reconstructor",
                                "Surveys a take once, and then makes any of its frames.")
      .def(py::init([](const std::shared_ptr<FrameSource>& take, int resolution,
                       const std::string& method, const std::string& color) {
             const py::gil_scoped_release others_run;
             return std::make_unique<TakeReconstructor>(take, resolution, method, color);
           }),
           arg("take").none(false), py::kw_only(), arg("resolution") = 7, arg("method") = "refined",
           arg("color") = "texture")
      .def("mesh", &TakeReconstructor::mesh, arg("frame"), WithoutGil());
  module.def(
      "reconstruct",
      [](const std::vector<Camera>& cameras, const std::vector<CameraFrame>& views, int resolution,
         const std::string& method, const std::string& color) {
        return reconstruct(cameras, views, options_named(resolution, method), paint_named(color));
      },
      arg("cameras"), arg("views"), py::kw_only(), arg("resolution") = 7, arg("method") = "refined",
      arg("color") = "texture", WithoutGil(), "One instant, from a view for each camera.");
  module.def(
      "track", &track_people, arg("take"), py::kw_only(), arg("frames") = "", arg("method") = "fit",
      WithoutGil(),
      "Everyone in each frame, in order. frames is as on the command line, such as \"0:300\".");
}

}  // namespace telemesh::python
