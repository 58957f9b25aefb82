#include <mutex>

#include "bindings.h"
#include "telemesh/pipelines/recording_meshes.h"

namespace telemesh::python {

namespace {

class ClipReader {
 public:
  ClipReader(const std::filesystem::path& path, const std::string& color)
      : meshes_(path, paint_named(color), default_executor()) {
    if (!meshes_.recording().problem().empty())
      python_progress().warn(meshes_.recording().problem());
  }

  [[nodiscard]] std::vector<int> frame_numbers() const {
    const std::span<const int> numbers = meshes_.timeline().frame_numbers();
    return {numbers.begin(), numbers.end()};
  }

  [[nodiscard]] std::int64_t timestamp_us(int number) const {
    return meshes_.timeline().time_us(checked(number));
  }

  Mesh mesh(int number) {
    const std::scoped_lock lock(mutex_);
    return meshes_.read(checked(number));
  }

  [[nodiscard]] std::vector<PersonInFrame> skeletons(std::size_t index) const {
    const Recording& recording = meshes_.recording();
    if (index >= recording.performers().size())
      throw InputError("{} has no performer {}.", recording.name(), index);
    const RecordedPerformer& performer = recording.performers()[index];
    SkeletonReader reader(recording, performer);
    std::vector<PersonInFrame> people;
    for (std::size_t i = 0; i < performer.skeletons.size(); ++i) {
      const MessageHeader& header = performer.skeletons[i].header;
      for (const TrackedBody& body : reader.decode(i))
        people.push_back({header.number, header.timestamp_us, body});
    }
    return people;
  }

 private:
  [[nodiscard]] int checked(int number) const {
    if (std::ranges::binary_search(meshes_.timeline().frame_numbers(), number)) return number;
    throw InputError("{} has no frame {}.", meshes_.recording().name(), number);
  }

  std::mutex mutex_;
  RecordingMeshes meshes_;
};

}  // namespace

void bind_clips(py::module_& module) {
  using py::arg;
  py::class_<ClipReader>(module, "Clip", "A .tmv of any kind. Frames are quickest in order.")
      .def(py::init<const std::filesystem::path&, const std::string&>(), arg("path"), py::kw_only(),
           arg("color") = "texture")
      .def_property_readonly("frame_numbers", &ClipReader::frame_numbers)
      .def("timestamp_us", &ClipReader::timestamp_us, arg("frame"))
      .def("mesh", &ClipReader::mesh, arg("frame"), WithoutGil())
      .def("skeletons", &ClipReader::skeletons, arg("performer") = 0, WithoutGil());
}

}  // namespace telemesh::python
