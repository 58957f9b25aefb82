#include "telemesh/pipelines/render_input.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/media/video_encoder.h"
#include "telemesh/pipelines/harmonic_colors.h"
#include "telemesh/pipelines/mesh_input.h"

namespace telemesh {
namespace {

constexpr int kVideoRate = 30;
constexpr int kTurntableFrames = 120;
constexpr std::size_t kFramesForFraming = 8;

/// Refuses to draw over a texture of the model.
ModelReadOptions sparing_inputs(const RenderJob& job) {
  ModelReadOptions options = job.reading;
  options.on_read = [&job](const std::filesystem::path& file) {
    if (std::error_code error; std::filesystem::equivalent(file, job.output, error)) {
      throw InputError("{} is part of the input. Choose another name for the picture.",
                       job.output.string());
    }
    if (job.reading.on_read) job.reading.on_read(file);
  };
  return options;
}

class Renderer {
 public:
  Renderer(const RenderJob& job, Executor& executor, Progress& progress)
      : job_(&job),
        executor_(&executor),
        progress_(&progress),
        input_(job.input, executor, progress, {}, sparing_inputs(job),
               {.resolution = job.resolution}),
        numbers_(job.frames.select(input_.frame_numbers(), job.input.string())) {
    report_.output = job.output;
  }

  RenderReport run() {
    if (extension_of(job_->output) == ".mp4") {
      write_video();
    } else if (const std::optional<NamePattern> pattern = NamePattern::parse(job_->output)) {
      read_sample(kFramesForFraming);
      for_each_mesh([&](const Mesh& mesh, int number) {
        write_picture(pattern->with(number), draw({&mesh, 1}, job_->sheet));
      });
    } else {
      const auto count = static_cast<std::size_t>(job_->frames.is_all() ? 1 : job_->sheet.views);
      write_picture(job_->output, draw(read_sample(count), job_->sheet));
    }
    return report_;
  }

 private:
  Mesh read(int number) {
    if (!job_->harmonic) return input_.read(number);
    return colored_by_harmonic(input_.read_model(number), *job_->harmonic, job_->input.string(),
                               *executor_);
  }

  /// Nothing, after a warning, for a bad frame among several.
  std::optional<Mesh> try_read(int number) {
    try {
      return read(number);
    } catch (const InputError& error) {
      if (numbers_.size() == 1) throw;
      progress_->warn(fmt::format("frame {} is skipped: {}", number, error.what()));
      return std::nullopt;
    }
  }

  /// Also frames the pictures around them.
  std::vector<Mesh> read_sample(std::size_t count) {
    std::vector<Mesh> meshes;
    for (const int number : spread_sample(numbers_, count)) {
      if (std::optional<Mesh> mesh = try_read(number)) meshes.push_back(*std::move(mesh));
    }
    if (meshes.empty()) meshes.push_back(read(numbers_[numbers_.size() / 2]));
    for (const Mesh& mesh : meshes) box_.extend(bounding_box(mesh.positions));
    return meshes;
  }

  void for_each_mesh(FunctionRef<void(const Mesh&, int)> work) {
    for (std::size_t i = 0; i < numbers_.size(); ++i) {
      if (const std::optional<Mesh> mesh = try_read(numbers_[i])) work(*mesh, numbers_[i]);
      progress_->advance("rendering", i + 1, numbers_.size());
    }
  }

  ColorImage draw(std::span<const Mesh> meshes, const SheetOptions& options) {
    ColorImage sheet = draw_sheet(meshes, box_, options, *executor_);
    ++report_.pictures;
    report_.width = sheet.width();
    report_.height = sheet.height();
    return sheet;
  }

  static void write_picture(const std::filesystem::path& path, const ColorImage& picture) {
    write_file(path, extension_of(path) == ".png" ? encode_png(picture) : encode_jpeg(picture));
  }

  void write_video() {
    SheetOptions options = job_->sheet;
    options.views = 1;
    options.rows.resize(1);
    options.width += options.width % 2;
    options.height += options.height % 2;
    OutputFile file(job_->output);
    const std::vector<Mesh> sample = read_sample(kFramesForFraming);
    Mp4Encoder video(options.width, options.height, kVideoRate,
                     [&](std::string_view bytes) { file.write(bytes); });
    if (numbers_.size() > 1) {
      for_each_mesh([&](const Mesh& mesh, int) { video.add(draw({&mesh, 1}, options)); });
    } else {
      for (std::size_t step = 1; step <= kTurntableFrames; ++step) {
        video.add(draw(sample, options));
        options.yaw_deg += 360.0 / kTurntableFrames;
        progress_->advance("rendering", step, kTurntableFrames);
      }
    }
    video.finish();
    file.commit();
  }

  const RenderJob* job_;
  Executor* executor_;
  Progress* progress_;
  MeshInput input_;
  std::vector<int> numbers_;
  Eigen::AlignedBox3f box_;
  RenderReport report_;
};

}  // namespace

bool is_render_output(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  return extension == ".png" || extension == ".jpg" || extension == ".jpeg" || extension == ".mp4";
}

RenderReport render_input(const RenderJob& job, Executor& executor, Progress& progress) {
  job.sheet.validate();
  if (!is_render_output(job.output)) {
    throw InputError("{}: pictures are written as .png, .jpg or .mp4.", job.output.string());
  }
  return Renderer(job, executor, progress).run();
}

}  // namespace telemesh
