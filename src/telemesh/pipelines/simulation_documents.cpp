#include "telemesh/pipelines/simulation_documents.h"

#include "telemesh/pipelines/json_document.h"
#include "telemesh/pipelines/simulate_take.h"

namespace telemesh {
namespace {

Json simulation_json(std::string_view kind, const SimulateReport& report) {
  Json json = json_document(kind);
  json["sensor"] = report.studio.sensor.name;
  json["seed"] = report.studio.seed;
  json["frames_per_second"] = report.studio.frames_per_second;
  for (const SimulatedCamera& camera : report.cameras) {
    json["cameras"].push_back(
        {{"name", camera.name},
         {"exposure_gain", six_decimals(camera.flaws.exposure_gain)},
         {"clock_offset_us", camera.flaws.clock.offset_us},
         // Adding zero turns -0 into 0.
         {"clock_drift_ppm", six_decimals(camera.flaws.clock.drift_ppm) + 0.0},
         {"dropped_frames", camera.dropped_frames}});
  }
  return json;
}

}  // namespace

std::string to_json(const SimulateReport& report) {
  Json json = simulation_json("simulate-report", report);
  json.update({{"output", report.output.string()},
               {"frames", report.frames.size()},
               {"first_frame", report.frames.front()},
               {"last_frame", report.frames.back()},
               {"total_ms", report.total_ms},
               {"performers", Json::array()}});
  for (const SimulatedPerformer& performer : report.performers) {
    json["performers"].push_back({{"name", performer.name},
                                  {"duration_s", six_decimals(performer.duration_s)},
                                  {"scale", six_decimals(performer.scale)},
                                  {"human", performer.is_human}});
  }
  return dump_document(json);
}

std::string format_simulation_truth(const SimulateReport& report) {
  return dump_document(simulation_json("simulation", report));
}

}  // namespace telemesh
