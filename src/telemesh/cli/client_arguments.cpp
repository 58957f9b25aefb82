#include "telemesh/cli/client_arguments.h"

#include <cstdlib>

namespace telemesh {

void ClientArguments::add_to(Arguments& arguments) {
  arguments.push_back(
      text_argument("URL", "URL", "ws://HOST:PORT/rooms/NAME, as serve printed it", url_)
          .required());
  arguments.push_back(text_argument(
      "--token", "T", "The room's token. TELEMESH_TOKEN keeps it out of the process list", token_));
  arguments.push_back(text_argument(
      "--fingerprint", "SHA256", "Trust the certificate that has it, and no other", fingerprint_));
  arguments.push_back(
      path_argument("--ca", "Trust the certificates in this PEM file", authorities_));
  arguments.push_back(number_argument(
      "--wait", "S",
      "Give up after this long without the server (default 5 at first, and then never)", 0, 1e7,
      patience_s_));
}

ClientOptions ClientArguments::options(Progress& progress) const {
  const Result<RoomUrl> url = RoomUrl::parse(url_);
  if (!url) throw UsageError("URL: {}.", url.error().message);
  ClientOptions options{*url, authorities_};
  const char* from_environment = secure_getenv("TELEMESH_TOKEN");
  if (!token_.empty()) options.url.token = token_;
  if (options.url.token.empty() && from_environment != nullptr)
    options.url.token = from_environment;
  if (!fingerprint_.empty()) options.url.fingerprint = fingerprint_;
  if (!options.url.is_secure && (!options.url.fingerprint.empty() || !authorities_.empty())) {
    throw UsageError("A fingerprint or --ca needs a wss:// URL.");
  }
  if (patience_s_ >= 0) {
    options.first_patience = std::chrono::milliseconds(std::llround(1000 * patience_s_));
    options.patience = options.first_patience;
  }
  options.log = [&progress](const std::string& line) { progress.warn(line); };
  return options;
}

}  // namespace telemesh
