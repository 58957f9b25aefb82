#include "telemesh/codec/link_report.h"

#include <algorithm>
#include <cmath>

#include "telemesh/core/bytes.h"

namespace telemesh {

namespace {

constexpr std::uint8_t kLinkReportVersion = 1;
constexpr std::array kOfferedRates = {&Offer::full, &Offer::light, &Offer::poses, &Offer::sound,
                                      &Offer::most};

}  // namespace

std::string write_link_report(const LinkReport& report) {
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(kLinkReportVersion);
  writer.write<std::uint32_t>(report.answers);
  writer.write<std::uint16_t>(std::clamp<std::int64_t>(report.waited_us / 1000, 0, 65535));
  for (const auto rate : kOfferedRates)
    writer.write<std::uint32_t>(std::ceil(std::min(report.offer.*rate / 1000, 1e9)));
  return payload;
}

Result<LinkReport> read_link_report(std::string_view payload) {
  ByteReader reader(payload);
  const auto version = reader.read<std::uint8_t>();
  LinkReport report;
  report.answers = reader.read<std::uint32_t>();
  report.waited_us = std::int64_t{1000} * reader.read<std::uint16_t>();
  for (const auto rate : kOfferedRates) report.offer.*rate = 1000.0 * reader.read<std::uint32_t>();
  if (reader.has_failed() || version != kLinkReportVersion) return Error{"a report is damaged"};
  return report;
}

}  // namespace telemesh
