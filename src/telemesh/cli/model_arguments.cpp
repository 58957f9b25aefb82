#include "telemesh/cli/model_arguments.h"

#include <algorithm>

#include "telemesh/capture/open_frames.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_format.h"

namespace telemesh {

namespace {

constexpr std::array<std::string_view, 7> kConvertCodecs = {"mesh",  "qbcr",    "sva", "tfan",
                                                            "draco", "meshopt", "pose"};

template <typename Choice, std::size_t kCount>
Argument optional_choice_argument(std::string name, std::string_view what,
                                  const std::array<std::string_view, kCount>& choices,
                                  std::optional<Choice>& target) {
  std::string help(what);
  for (const std::string_view choice : choices)
    help += fmt::format("{} {}", choice == choices[0] ? ":" : ",", choice);
  return {std::move(name), "KIND", help + " (default: the best)",
          [&](const std::string& text) { target = static_cast<Choice>(choice_of(text, choices)); }};
}

Argument attribute_bits_argument(std::string name, std::string_view what, int& target) {
  return integer_argument(std::move(name), fmt::format("Bits for {} (default {})", what, target),
                          AttributeBits::kFewest, AttributeBits::kMost, target);
}

}  // namespace

void add_model_read_arguments(ModelReadOptions& options, Arguments& arguments) {
  arguments.push_back({"--unit", "UNIT",
                       "Of an OBJ, PLY or STL, which do not say: m (default), cm, mm, in or ft",
                       [&options](const std::string& text) {
                         constexpr std::array kLengthsM = {1.0, 0.01, 0.001, 0.0254, 0.3048};
                         options.unit_m = kLengthsM.at(choice_of(
                             text, std::array<std::string_view, 5>{"m", "cm", "mm", "in", "ft"}));
                       }});
  arguments.push_back(
      {"--up", "AXIS",
       "The axis that points up in an input that does not say: x, y (default), z, -x, -y or -z",
       [&options](const std::string& text) {
         const auto axis = static_cast<int>(
             choice_of(text, std::array<std::string_view, 6>{"x", "y", "z", "-x", "-y", "-z"}));
         options.up = (axis < 3 ? 1 : -1) * Eigen::Vector3d::Unit(axis % 3);
       }});
  arguments.push_back(
      flag_argument("--allow-outside-files",
                    "Let a model use textures and other files from outside its own folder",
                    options.allows_outside_files));
}

Argument ModelArguments::noted(Argument argument) {
  argument.store = [this, name = argument.names, store = argument.store](const std::string& text) {
    model_options_.insert(name);
    store(text);
  };
  return argument;
}

void ModelArguments::add_coding_arguments(Arguments& arguments) {
  ModelCoding& coding = job_->models.coding;
  const Arguments list = {
      attribute_bits_argument("--normal-bits", "each of a normal's two coordinates",
                              coding.bits.normal),
      attribute_bits_argument("--uv-bits", "texture coordinates", coding.bits.uv),
      attribute_bits_argument("--color-bits", "the colours of vertices", coding.bits.color),
      attribute_bits_argument("--weight-bits", "skin weights", coding.bits.weight),
      {"--max-error", "E",
       "In place of --bits: no vertex of a model moves farther than this, in metres",
       [&coding](const std::string& text) { coding.max_error = number_within(text, 1e-12, 1e9); }},
      optional_choice_argument("--prediction", "For sva and tfan", kPredictionNames,
                               coding.prediction),
      optional_choice_argument("--binarization", "For sva and tfan", kBinarizationNames,
                               coding.binarization),
      flag_argument("--keep-order", "Keep the order of a model's vertices and faces",
                    coding.keeps_order)};
  for (const Argument& argument : list) arguments.push_back(noted(argument));
}

void ModelArguments::add_to(Arguments& arguments) {
  arguments.push_back({"--codec", "C",
                       "For a .tmv: mesh (default for captures), pose, or a model's tfan "
                       "(default), sva or qbcr. For glTF: draco or meshopt",
                       [this](const std::string& text) {
                         codec_ = kConvertCodecs.at(choice_of(text, kConvertCodecs));
                       }});
  arguments.push_back(
      {"--bits", "B",
       fmt::format("Keep the shape to its longest side over 2^B: {} to {} for a model (default "
                   "{}), 6 to 16 for a capture",
                   AttributeBits::kFewest, AttributeBits::kMost, AttributeBits().position),
       [this](const std::string& text) {
         job_->stream.coding.bits =
             static_cast<int>(integer_within(text, AttributeBits::kFewest, AttributeBits::kMost));
       }});
  arguments.push_back(
      path_argument("--repository",
                    "For --codec pose: a file of the performer's stored meshes. It is "
                    "loaded if it is there, and saved at the end",
                    repository_));
  add_coding_arguments(arguments);
  arguments.push_back(
      noted({"--max-triangles", "N", "Simplify each frame to at most this many, with its texture",
             [this](const std::string& text) {
               job_->models.max_triangles = integer_within(text, 4, 1'000'000'000);
             }}));
  arguments.push_back(
      noted({"--fps", "RATE", "Frames a second of a sequence of meshes (default 30)",
             [this](const std::string& text) {
               job_->models.frames_per_second = number_within(text, 0.01, 1000);
             }}));
}

void ModelArguments::refuse_any_of(std::initializer_list<std::string_view> names,
                                   std::string_view reason) const {
  for (const std::string_view name : names) {
    if (model_options_.contains(name)) throw UsageError("{} {}.", name, reason);
  }
}

void ModelArguments::refuse_for(std::string_view what) const {
  if (!model_options_.empty())
    throw UsageError("{} is for models, and not for {}.", *model_options_.begin(), what);
  if (!codec_.empty() && codec_ != "mesh" && codec_ != "pose")
    throw UsageError("--codec {} is for models, and not for {}.", codec_, what);
}

void ModelArguments::choose_codec() {
  ModelConversion& models = job_->models;
  const std::optional<ModelFormat> format = model_format_of(job_->output);
  if (codec_ == "draco" || codec_ == "meshopt") {
    if (!is_gltf_format(format)) throw UsageError("--codec {} is for a .glb or .gltf.", codec_);
    models.compression = codec_ == "draco" ? GltfCompression::kDraco : GltfCompression::kMeshopt;
  } else if (const auto* name = std::ranges::find(kModelCodecNames, codec_);
             name != kModelCodecNames.end()) {
    if (format)
      throw UsageError("--codec {} is for a .tmv or .html. glTF has draco and meshopt.", codec_);
    models.coding.codec = static_cast<ModelCodec>(name - kModelCodecNames.begin());
    models.is_asked_for = true;
  }
  if (!format && !model_options_.empty()) models.is_asked_for = true;
}

void ModelArguments::check_coding() const {
  const ModelConversion& models = job_->models;
  if (job_->stream.coding.bits)
    refuse_any_of({"--max-error"}, "picks the bits, so leave out --bits");
  if (models.max_triangles) refuse_any_of({"--keep-order"}, "does not go with --max-triangles");
  if (model_format_of(job_->output)) {
    refuse_any_of({"--prediction", "--binarization"}, "is for a .tmv, with --codec sva or tfan");
    if (models.compression != GltfCompression::kNone) return;
    refuse_any_of({"--normal-bits", "--uv-bits", "--color-bits", "--weight-bits", "--max-error"},
                  "is for a .tmv, or for glTF with --codec draco or meshopt");
  }
  if (models.coding.codec != ModelCodec::kQbcr) return;
  if (models.coding.prediction.value_or(Prediction::kNone) != Prediction::kNone)
    throw UsageError("--prediction is for sva and tfan: qbcr only quantises.");
  if (models.coding.binarization.value_or(Binarization::kFixedLength) != Binarization::kFixedLength)
    throw UsageError("--binarization is for sva and tfan: qbcr has numbers of fixed length.");
}

void ModelArguments::choose_poses() {
  const std::string extension = extension_of(job_->output);
  if (extension != ".tmv" && extension != ".html")
    throw UsageError("--codec pose is for a .tmv or .html.");
  refuse_for("--codec pose");
  if (job_->stream.coding.bits)
    throw UsageError("--bits is not for --codec pose: --bitrate decides how fine its meshes are.");
  if (job_->stream.track || job_->paint.appearance == Appearance::kVertexColors)
    throw UsageError("--color: poses have a texture, or none.");
  job_->poses = {job_->stream.coding.color_bit_rate, repository_};
}

void ModelArguments::apply(Progress& progress) {
  if (codec_ == "pose") return choose_poses();
  if (!repository_.empty()) throw UsageError("--repository goes with --codec pose.");
  const RewriteOptions& stream = job_->stream;
  const std::optional<ModelFormat> format = model_format_of(job_->output);
  if (extension_of(job_->output) == ".wav") refuse_for("sound");
  if (codec_ == "mesh" && !format) refuse_for("--codec mesh");
  choose_codec();
  check_coding();
  if (!converts_models(*job_)) {
    if (stream.coding.bits && (*stream.coding.bits < 6 || *stream.coding.bits > 16))
      throw UsageError("--bits: a captured surface takes 6 to 16.");
    if (job_->paint.appearance != Appearance::kVertexColors) return;
  }
  if (stream.track || !converts_models(*job_))
    throw UsageError("--color: {} cannot hold that kind.", job_->output.string());
  if (format) {
    if (stream.coding.bits && job_->models.compression == GltfCompression::kNone &&
        job_->inputs.size() == 1)
      progress.warn(
          "--bits changes nothing here. It is for a .tmv, or for glTF with --codec draco or "
          "meshopt.");
    return;
  }
  if (stream.coding.color_bit_rate)
    throw UsageError("--bitrate is for captures. A model's textures are kept as they are.");
  if (codec_ == "mesh" && !is_recording(job_->inputs[0])) {
    throw InputError(
        "--codec mesh holds the surfaces that telemesh reconstructs, and {} is neither a take nor "
        "a .tmv.\nLeave it out, or choose tfan, sva or qbcr.",
        job_->inputs[0].string());
  }
}

}  // namespace telemesh
