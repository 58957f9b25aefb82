// Skeletons and assets of a stream, for the worker. README.md describes the interface.

#include "answers.h"
#include "body_numbers.h"
#include "joined_messages.h"
#include "telemesh/playback/asset_collector.h"
#include "telemesh/playback/bodies_between.h"

namespace telemesh {
namespace {

AssetCollector& collector() {
  static AssetCollector instance;
  return instance;
}

std::string json_figure(const TrackedBody& body) {
  using enum BodyPoint;
  std::vector<float> ends;
  std::vector<float> confidence;
  const auto chain = [&](std::initializer_list<BodyPoint> points) {
    for (const BodyPoint* to = points.begin() + 1; to != points.end(); ++to) {
      for (const BodyPoint end : {to[-1], to[0]}) {
        ends.insert(ends.end(), body.points[index_of(end)].begin(),
                    body.points[index_of(end)].end());
      }
      confidence.push_back(body.confidence[index_of(*to)]);
    }
  };
  chain({kHipCenter, kSpine, kShoulderCenter, kHead});
  chain({kShoulderCenter, kLeftShoulder, kLeftElbow, kLeftWrist, kLeftHand});
  chain({kShoulderCenter, kRightShoulder, kRightElbow, kRightWrist, kRightHand});
  chain({kHipCenter, kLeftHip, kLeftKnee, kLeftAnkle, kLeftFoot});
  chain({kHipCenter, kRightHip, kRightKnee, kRightAnkle, kRightFoot});
  std::vector<float> numbers;
  for_each_body_number(body, [&](float number) { numbers.push_back(number); });
  return fmt::format(R"({{"person":{},"boneEnds":{},"confidence":{},"body":{}}})", body.person,
                     json_list(ends), json_list(confidence), json_list(numbers));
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
