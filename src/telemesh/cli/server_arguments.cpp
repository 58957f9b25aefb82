#include "telemesh/cli/server_arguments.h"

#include <unistd.h>

#include "telemesh/network/room_url.h"

namespace telemesh {

void add_server_arguments(ServeSettings& settings, Arguments& arguments) {
  ServerOptions& server = settings.server;
  const Arguments list = {
      text_argument(
          "--host", "ADDRESS",
          "Listen here (default 127.0.0.1). 0.0.0.0 is every network, with tokens and TLS",
          server.host),
      integer_argument("--port", "0 is any free one (default 8080)", 0, 65535, server.port),
      Argument{"--room", "NAME",
               "A room, which may be repeated. The first gets the input (default main)",
               [&settings](const std::string& text) {
                 if (const Status status = check_room_name(text); !status)
                   throw UsageError("{}", status.error().message);
                 if (std::ranges::count(settings.rooms, text) == 0) settings.rooms.push_back(text);
               }}
          .repeatable(),
      path_argument("--tokens", "A JSON file of the rooms' tokens. It is made if it is missing",
                    settings.token_file),
      text_argument("--view-token", "T", "The token for viewing", settings.tokens.view),
      text_argument("--send-token", "T", "The token for sending", settings.tokens.send),
      path_argument("--cert", "A certificate in PEM, in place of a self-made one",
                    settings.certificate),
      path_argument("--key", "Its private key in PEM", settings.key),
      {"--tls", "", "Use TLS on loopback too",
       [&settings](const std::string&) { settings.uses_tls = true; }},
      {"--no-tls", "", "Use none, as behind a proxy that does",
       [&settings](const std::string&) { settings.uses_tls = false; }},
      texts_argument("--allow-host", "NAME", "A further name that this server goes by",
                     server.host_names),
      texts_argument("--allow-origin", "URL", "A further site whose pages may connect",
                     server.origins),
      integer_argument("--max-connections", "Viewers and senders together (default 1000)", 1,
                       1'000'000, server.limits.members),
      integer_argument("--max-from-address", "Connections from one address (default 256)", 1,
                       1'000'000, server.limits.connections_from_address),
      text_argument("--nats", "URL",
                    "Share the rooms with other servers through NATS; commas between several",
                    server.nats)};
  arguments.insert(arguments.end(), list.begin(), list.end());
}

void check_server_arguments(const ServeSettings& settings) {
  if (settings.certificate.empty() && !settings.key.empty())
    throw UsageError("--key needs --cert.");
  if (!settings.certificate.empty() && settings.uses_tls == false)
    throw UsageError("Give --cert or --no-tls, not both.");
  const TokenPair& tokens = settings.tokens;
  if (!settings.token_file.empty() && !(tokens.view + tokens.send).empty()) {
    throw UsageError("Give the tokens in --tokens FILE or on the command line, not both.");
  }
  if (!tokens.view.empty() && tokens.view == tokens.send) {
    throw UsageError("The two tokens are the same, so every viewer could send.");
  }
}

void print_invitation(const ServerSetup& setup, int port, std::FILE* to) {
  fmt::print(to, "{}", invitation(setup, port, isatty(fileno(to)) != 0));
  std::fflush(to);
}

}  // namespace telemesh
