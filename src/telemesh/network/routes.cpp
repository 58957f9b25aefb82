#include "telemesh/network/routes.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/network/addresses.h"
#include "telemesh/network/guest.h"
#include "telemesh/network/room_url.h"

namespace telemesh {
namespace {

/// A page elsewhere can point a name of its own at this machine, but not an address.
bool is_own_host(const ServerOptions& options, std::string_view header) {
  const std::optional<HostAndPort> authority = parse_authority(header);
  if (!authority) return false;
  const std::string& host = authority->host;
  const auto is_among = [&](const std::vector<std::string>& names) {
    return std::ranges::any_of(names,
                               [&](const std::string& name) { return to_lower(name) == host; });
  };
  if (is_loopback(host) || is_among(options.host_names)) return true;
  return !is_loopback(options.host) &&
         (is_ip_address(host) || host == to_lower(options.host) || is_among(machine_names()));
}

bool is_own_origin(const ServerOptions& options, const HttpRequest& request) {
  if (!request.origin) return true;
  const std::string origin = to_lower(*request.origin);
  const std::string host = to_lower(request.host);
  // A proxy in front may have taken the TLS off.
  return origin == "https://" + host || (!request.is_secure && origin == "http://" + host) ||
         std::ranges::any_of(options.origins, [&](const std::string& allowed) {
           return to_lower(allowed) == origin || to_lower(allowed) == origin + "/";
         });
}

std::optional<std::string> room_after(std::string_view prefix, std::string_view path) {
  if (!path.starts_with(prefix)) return std::nullopt;
  if (path.size() > prefix.size() && path.ends_with('/')) path.remove_suffix(1);
  std::string name = percent_decoded(path.substr(prefix.size()));
  return check_room_name(name) ? std::optional(std::move(name)) : std::nullopt;
}

bool may_see(const Venue& venue, const HttpRequest& request, const std::string& room) {
  const bool is_bearer = to_lower(request.authorization.substr(0, 7)) == "bearer ";
  return role_for(venue.options->tokens, room, is_bearer ? request.authorization.substr(7) : "")
      .has_value();
}

HttpReply metrics_reply(Venue& venue, const HttpRequest& request) {
  std::vector<RoomGauges> rooms = venue.hub.gauges();
  for (RoomGauges& room : rooms) room.is_named = may_see(venue, request, room.name);
  return {200, metrics_text(venue.hub.counts(), rooms, venue.hub.is_bus_connected()),
          "text/plain; version=0.0.4; charset=utf-8"};
}

HttpReply recording_reply(Venue& venue, const HttpRequest& request, const std::string& room) {
  if (!may_see(venue, request, room)) {
    ++venue.hub.counts().refusals["token"];
    return {.status = 401,
            .body = "This needs a token of the room.\n",
            .headers = {{"WWW-Authenticate", "Bearer"}}};
  }
  const auto recording = venue.options->recordings.find(room);
  if (recording == venue.options->recordings.end()) return {404, "This room plays no recording.\n"};
  try {
    return {.type = "application/octet-stream",
            .file = std::make_shared<InputFile>(recording->second)};
  } catch (const InputError&) {
    return {404, "The recording is no longer there.\n"};
  }
}

HttpAnswer answer_to(Venue& venue, const HttpRequest& request) {
  const ServerOptions& options = *venue.options;
  if (!is_own_host(options, request.host)) {
    ++venue.hub.counts().refusals["origin"];
    return HttpReply{403,
                     "This server does not go by that name. Use its address, or start it with "
                     "--allow-host NAME\n"};
  }
  if (!is_own_origin(options, request)) {
    ++venue.hub.counts().refusals["origin"];
    return HttpReply{
        403,
        "Pages of other sites may not connect, unless the server is started with --allow-origin\n"};
  }
  if (request.method != "GET" && request.method != "HEAD") {
    return HttpReply{
        .status = 405, .body = "Only GET and HEAD\n", .headers = {{"Allow", "GET, HEAD"}}};
  }
  if (request.path == "/healthz") {
    return venue.hub.is_bus_connected().value_or(true) ? HttpReply{200, "ok\n"}
                                                       : HttpReply{503, "NATS is not connected\n"};
  }
  const std::optional<std::string> room =
      request.path == "/" ? std::string(kDefaultRoom) : room_after("/rooms/", request.path);
  const bool is_for_operator = options.crew.admit && request.path == "/operator";
  if (options.tls && !request.is_secure) {
    const std::string path = room && request.path != "/" ? RoomUrl{.room = *room}.path()
                             : request.path == "/metrics" || is_for_operator ? request.path
                                                                             : "/";
    return HttpReply{.status = 307,
                     .body = "This server speaks TLS: use https:// or wss://\n",
                     .headers = {{"Location", "https://" + request.host + path}}};
  }
  if (room && request.wants_websocket) return make_guest(venue, *room, request.from);
  if (room) return HttpReply{.type = "text/html; charset=utf-8", .lasting_body = options.page};
  if (is_for_operator)
    return HttpReply{.type = "text/html; charset=utf-8", .lasting_body = options.crew.page};
  if (request.path == "/metrics") return metrics_reply(venue, request);
  if (const std::optional<std::string> name = room_after("/recordings/", request.path)) {
    return recording_reply(venue, request, *name);
  }
  return HttpReply{404, "There is no such page. A room is at /rooms/NAME\n"};
}

}  // namespace

HttpAnswer route(Venue& venue, const HttpRequest& request) {
  HttpAnswer answer = answer_to(venue, request);
  if (auto* reply = std::get_if<HttpReply>(&answer)) {
    std::string framers;
    if (request.path == "/" || room_after("/rooms/", request.path)) {
      for (const std::string& origin : venue.options->origins) {
        if (std::ranges::all_of(origin, [](char c) { return c > ' ' && c != ';' && c != ','; }))
          framers += " " + origin;
      }
    }
    // The page states the rest of its policy itself, since it also plays from disk.
    reply->headers.insert(
        reply->headers.end(),
        {{"Content-Security-Policy", "frame-ancestors" + (framers.empty() ? " 'none'" : framers)},
         {"X-Content-Type-Options", "nosniff"},
         {"Referrer-Policy", "no-referrer"},
         {"Cache-Control", "no-store"}});
  }
  return answer;
}

}  // namespace telemesh
