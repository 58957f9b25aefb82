// Skeletons and assets of a stream, for the worker. README.md describes the interface.

#include "answers.h"
#include "body_numbers.h"
#include "joined_messages.h"
#include "stick_figure.h"
#include "telemesh/playback/asset_collector.h"
#include "telemesh/playback/bodies_between.h"

namespace telemesh {
namespace {

AssetCollector& collector() {
  static AssetCollector instance;
  return instance;
}

std::string json_figure(const TrackedBody& body) {
  std::vector<float> numbers;
  for_each_body_number(body, [&](float number) { numbers.push_back(number); });
  const auto is_present = [](std::size_t) { return true; };
  return fmt::format(R"({{{},"body":{}}})",
                     json_sticks(body.person, body.points, body.confidence, is_present),
                     json_list(numbers));
}

}  // namespace

extern "C" {

const char* TELEMESH_EXPORT(figures_at)(double time_us, const char* bytes, std::size_t size) {
  const Result<std::vector<Message>> messages = messages_in({bytes, size});
  if (!messages) return refuse(messages.error());
  const Result<std::vector<TrackedBody>> bodies =
      bodies_between(*messages, static_cast<std::int64_t>(time_us));
  if (!bodies) return refuse(bodies.error());
  std::vector<std::string> figures;
  for (const TrackedBody& body : *bodies) figures.push_back(json_figure(body));
  return answer(R"("figures":)" + json_list(figures));
}

const char* TELEMESH_EXPORT(collect_asset)(const char* bytes, std::size_t size) {
  static AssetCollector::News news;
  const Result<Message> message = read_message({bytes, size});
  if (!message) return refuse(message.error());
  news = collector().add(*message);
  std::string members = fmt::format(R"("sendersToAsk":{},"forgotten":{},"problem":{})",
                                    json_list(news.senders_to_ask),
                                    json_asset_names(news.forgotten), json_text(news.problem));
  if (const std::optional<Asset>& asset = news.arrived) {
    members += fmt::format(R"(,"arrived":{{"name":{},"bytes":{}}})", json_asset_name(asset->name),
                           json_span(asset->bytes));
  }
  return answer(members);
}

const char* TELEMESH_EXPORT(lose_assets)(bool forgets_all) {
  collector().lose_all();
  if (forgets_all) collector() = {};
  return answer("");
}

}  // extern "C"

}  // namespace telemesh
