#include "telemesh/cli/stream_arguments.h"

#include "telemesh/cli/reconstruction_arguments.h"
#include "telemesh/codec/surface_codec.h"
#include "telemesh/core/text.h"
#include "telemesh/pipelines/avatar_files.h"

namespace telemesh {

Argument bits_argument(std::function<void(int)> store) {
  return {"--bits", "N",
          fmt::format("Keep the shape to its longest side over 2^N: 6 to 16 (default {})",
                      SurfaceCodec::kDefaultBits),
          [store = std::move(store)](const std::string& text) {
            store(static_cast<int>(integer_within(text, 6, 16)));
          }};
}

Argument bit_rate_argument(std::string help, std::optional<int>& target) {
  return {"--bitrate", "R", std::move(help), [&target](const std::string& text) {
            std::string number = to_lower(text);
            const double unit = number.ends_with('k') ? 1e3 : number.ends_with('m') ? 1e6 : 1;
            if (unit > 1) number.pop_back();
            const double rate = unit * parse_number(number).value_or(0);
            if (rate < 16e3 || rate > 1e9) {
              throw UsageError("give bits a second from 16k to 1000M, such as 256k or 2.5M");
            }
            target = static_cast<int>(rate);
          }};
}

void add_stream_arguments(StreamJob& job, std::vector<std::string>& cameras, Arguments& arguments) {
  arguments.push_back(text_argument(
      "--name", "NAME", "The performer's, as viewers see it (default the input's)", job.name));
  arguments.push_back(
      {"--mode", "M",
       "How the performer travels: auto (default), mesh, pose, avatar, or spectral for meshes of "
       "fixed connectivity and for one model that viewers may bend",
       [&job](const std::string& text) {
         job.mode = static_cast<StreamMode>(choice_of(
             text, std::array<std::string_view, 5>{"auto", "mesh", "avatar", "pose", "spectral"}));
       }});
  arguments.push_back(
      bit_rate_argument("Keep the stream within this many bits a second, such as 256k: by lighter "
                        "meshes, poses or fewer frames",
                        job.bit_rate));
  arguments.push_back(path_argument("--repository",
                                    "A file of the performers' stored meshes, for poses. It is "
                                    "loaded if it is there, and saved at the end",
                                    job.repository));
  arguments.push_back(path_argument("--cage",
                                    "With --mode spectral: a closed mesh around the model, whose "
                                    "points viewers drag (default: one is made)",
                                    job.cage));
  arguments.push_back(bits_argument([&job](int bits) { job.bits = bits; }));
  arguments.push_back(frames_argument(job.frames));
  arguments.push_back(names_argument("--cameras", "Use only these cameras of a take", cameras));
  std::ranges::move(take_stream_arguments(job), std::back_inserter(arguments));
}

Arguments take_stream_arguments(StreamJob& job) {
  Arguments arguments;
  arguments.push_back(flag_argument(
      "--sharp", "If the machine is too slow, skip frames and keep the colour's resolution",
      job.stays_sharp));
  arguments.push_back({"--preload", "MB",
                       "Decode a take beforehand if it fits in this (default a quarter of the free "
                       "memory, up to 4096)",
                       [&job](const std::string& text) {
                         job.most_kept_bytes =
                             static_cast<std::size_t>(integer_within(text, 0, 1 << 24)) << 20;
                       }});
  add_reconstruction_arguments(job.options, arguments);
  Argument& resolution = *std::ranges::find(arguments, "-r,--resolution", &Argument::names);
  resolution.help =
      "5 to 8, or auto for the highest that holds the frame rate (default 6; auto with --nodes)";
  resolution.store = [&job, store = resolution.store](const std::string& text) {
    job.picks_resolution = text == "auto";
    if (text != "auto") store(text);
  };
  return arguments;
}

void SkeletonArguments::add_to(Arguments& arguments) {
  arguments.push_back(flag_argument(
      "--skeleton", "Track the people, and send their skeletons beside the meshes", is_tracked_));
  arguments.push_back(path_argument(
      "--avatar", "A rigged humanoid glTF or GLB. It is sent once, and then only skeletons",
      avatar_));
}

void SkeletonArguments::apply(StreamJob& job, Progress& progress) const {
  job.skeletons.is_tracked = is_tracked_;
  const bool has_poses =
      avatar_.empty() && (job.mode == StreamMode::kAuto || job.mode == StreamMode::kPose);
  if (!job.repository.empty() && !has_poses)
    throw UsageError(
        "--repository is for poses: it goes with --mode auto or pose, and no --avatar.");
  if (!job.cage.empty() && job.mode == StreamMode::kAuto) job.mode = StreamMode::kSpectral;
  if (job.mode == StreamMode::kSpectral ? is_tracked_ || !avatar_.empty() : !job.cage.empty())
    throw UsageError(
        "--cage and --mode spectral go with no other mode, and not with --skeleton or --avatar.");
  if (avatar_.empty()) return;
  if (job.mode == StreamMode::kMesh || job.mode == StreamMode::kPose)
    throw UsageError("--avatar goes with --mode avatar, and not with mesh or pose.");
  job.skeletons.avatar = read_avatar_asset(avatar_, progress);
  job.skeletons.avatar_model = code_avatar(*job.skeletons.avatar, progress);
}

}  // namespace telemesh
