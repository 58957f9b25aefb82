#include "telemesh/pipelines/server_setup.h"

#include <algorithm>
#include <cstdlib>

#include "telemesh/core/input_error.h"
#include "telemesh/network/addresses.h"
#include "telemesh/network/qr_code.h"
#include "telemesh/network/room_url.h"
#include "telemesh/network/secrets.h"
#include "telemesh/pipelines/viewer_page.h"

namespace telemesh {
namespace {

/// Empty if there is no home.
std::filesystem::path kept_certificate_path() {
  const char* state = secure_getenv("XDG_STATE_HOME");
  const char* home = secure_getenv("HOME");
  if (state != nullptr && *state == '/')
    return std::filesystem::path(state) / "telemesh/certificate.pem";
  return home == nullptr ? ""
                         : std::filesystem::path(home) / ".local/state/telemesh/certificate.pem";
}

void set_up_tokens(const ServeSettings& settings, ServerSetup& setup) {
  RoomTokens& tokens = setup.options.tokens;
  std::error_code error;
  const bool has_file = !settings.token_file.empty();
  if (has_file && std::filesystem::exists(settings.token_file, error))
    tokens = read_room_tokens(settings.token_file);
  if (setup.rooms.empty() && (tokens.empty() || tokens.contains(std::string(kDefaultRoom))))
    setup.rooms.emplace_back(kDefaultRoom);
  for (const auto& [name, pair] : tokens) {
    if (std::ranges::count(setup.rooms, name) == 0) setup.rooms.push_back(name);
  }
  if (!has_file && settings.tokens.view.empty() && settings.tokens.send.empty() &&
      is_loopback(setup.options.host))
    return;

  const auto given_or_made = [&](const std::string& given) {
    return !given.empty() ? given
           : has_file     ? random_token()
                          : setup.fresh_tokens.emplace_back(random_token());
  };
  const std::size_t known = tokens.size();
  for (const std::string& room : setup.rooms) {
    if (!tokens.contains(room))
      tokens[room] = {given_or_made(settings.tokens.view), given_or_made(settings.tokens.send)};
  }
  if (has_file && tokens.size() > known) write_room_tokens(settings.token_file, tokens);
}

/// The one that others are told.
std::string public_host(const ServerOptions& options) {
  if (!is_any_address(options.host)) return options.host;
  const std::vector<std::string> addresses = network_addresses();
  return addresses.empty() ? "127.0.0.1" : addresses[0];
}

void set_up_tls(const ServeSettings& settings, ServerSetup& setup) {
  ServerOptions& options = setup.options;
  if (!settings.certificate.empty()) {
    options.tls = read_tls_identity(settings.certificate,
                                    settings.key.empty() ? settings.certificate : settings.key);
  } else if (settings.uses_tls.value_or(!is_loopback(options.host))) {
    std::vector<std::string> hosts = network_addresses();
    hosts.insert(hosts.begin(), public_host(options));
    std::ranges::copy(machine_names(), std::back_inserter(hosts));
    std::ranges::copy(options.host_names, std::back_inserter(hosts));
    const std::filesystem::path path = kept_certificate_path();
    options.tls = path.empty() ? make_tls_identity(hosts) : kept_tls_identity(path, hosts);
    setup.is_self_signed = true;
  }
}

}  // namespace

ServerSetup set_up_server(const ServeSettings& settings) {
  ServerSetup setup{settings.server, settings.rooms, {}};
  for (const std::string& room : setup.rooms) ok_or_throw(check_room_name(room), "A room");
  setup.token_file = settings.token_file;
  setup.options.page = viewer_page();
  set_up_tokens(settings, setup);
  set_up_tls(settings, setup);
  return setup;
}

RoomUrl room_url_of(const ServerSetup& setup, int port, const std::string& room,
                    std::string TokenPair::* role) {
  const ServerOptions& options = setup.options;
  RoomUrl url{options.tls.has_value(), public_host(options), port, room};
  if (options.tls && setup.is_self_signed) url.fingerprint = fingerprint_of(*options.tls);
  if (!options.tokens.empty()) url.token = options.tokens.at(room).*role;
  return url;
}

std::string invitation(const ServerSetup& setup, int port, bool is_for_terminal) {
  const ServerOptions& options = setup.options;
  bool has_hidden = false;
  const auto url_of = [&](const std::string& room, std::string TokenPair::* role) {
    RoomUrl url = room_url_of(setup, port, room, role);
    if (options.tokens.empty()) return url;
    if (!is_for_terminal && std::ranges::count(setup.fresh_tokens, url.token) == 0)
      url.token.clear();
    has_hidden |= url.token.empty();
    return url;
  };

  const RoomUrl first = url_of(setup.rooms[0], &TokenPair::view);
  std::string text = first.page_link() + "\n";
  if (options.crew.admit) {
    const RoomUrl crew = url_of(options.crew.room, &TokenPair::send);
    text = fmt::format(
        "{0}\nShoot\n  operate: {0}\n  camera:  telemesh node '{1}' --source SOURCE --name NAME\n",
        crew.operator_link(), crew.socket_link());
  } else if (!is_loopback(options.host)) {
    text += qr_code_text(first.page_link(), is_for_terminal);
  }
  for (const std::string& room : setup.rooms) {
    const RoomUrl sending = url_of(room, &TokenPair::send);
    text += fmt::format("Room \"{}\"\n  watch:  {}\n", room,
                        url_of(room, &TokenPair::view).page_link());
    if (!options.tokens.empty()) text += fmt::format("  speak:  {}\n", sending.page_link());
    text += fmt::format("  send:   telemesh send TAKE '{}'\n", sending.socket_link());
    text += fmt::format("  record: telemesh receive '{}' -o OUT.tmv\n",
                        url_of(room, &TokenPair::view).socket_link());
  }
  if (has_hidden) {
    text +=
        "Your own tokens are left out here. Add #token=TOKEN to a link, or give send --token.\n";
    if (!setup.token_file.empty())
      text += fmt::format("They are in {}.\n", setup.token_file.string());
  }
  if (setup.is_self_signed) {
    text +=
        fmt::format("The certificate is self-made, so a browser warns once. Its SHA-256 is {}.\n",
                    first.fingerprint);
  }
  if (!options.tls && !is_loopback(options.host)) {
    text +=
        "Without TLS, tokens can be overheard, and browsers give no video decoder, microphone or "
        "WebXR.\n";
  }
  return text;
}

}  // namespace telemesh
