#pragma once

#include <nlohmann/json.hpp>

#include "support/child_process.h"
#include "telemesh/network/room_client.h"

namespace telemesh {

/// Runs a shoot as the operator's page does (docs/protocol.md).
class RemoteOperator {
 public:
  explicit RemoteOperator(const RoomUrl& url) {
    const auto on_text = [this](std::string_view text) {
      nlohmann::json fields = nlohmann::json::parse(text);
      (fields["type"] == "shoot" ? shoot_ : refusal_).swap(fields);
    };
    loop_.call([&] {
      client_.emplace(loop_, ClientOptions{.url = url, .first_patience = std::chrono::minutes(1)},
                      Hello{.role = RoomRole::kOperator},
                      RoomClient::Callbacks{.on_text = on_text});
    });
  }

  RemoteOperator(const RemoteOperator&) = delete;
  RemoteOperator& operator=(const RemoteOperator&) = delete;
  ~RemoteOperator() { loop_.stop(); }

  /// Only after until() has returned, since it is dropped while there is no connection.
  void order(const nlohmann::json& command) {
    loop_.call([&] { client_->send_text(command.dump()); });
  }

  /// The master's account of the shoot, once it `holds`. Throws if it never does.
  nlohmann::json until(std::string_view what,
                       const std::function<bool(const nlohmann::json&)>& holds) {
    nlohmann::json shoot;
    nlohmann::json refusal;
    const bool has_come = eventually([&] {
      loop_.call([&] { std::tie(shoot, refusal) = std::tie(shoot_, refusal_); });
      return !refusal.is_null() || (!shoot.is_null() && holds(shoot));
    });
    if (has_come && refusal.is_null()) return shoot;
    throw std::runtime_error(
        fmt::format("The operator never saw {}: {} {}", what, refusal.dump(), shoot.dump()));
  }

 private:
  EventLoop loop_;
  std::optional<RoomClient> client_;
  nlohmann::json shoot_;
  nlohmann::json refusal_;
};

}  // namespace telemesh
