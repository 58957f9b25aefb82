#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/io/input_file.h"

namespace telemesh {

struct MatroskaBlock {
  std::int64_t time_us = 0;
  /// Of its data, in the file.
  std::uint64_t offset = 0;
  std::size_t size = 0;
  /// Of the cluster around it, which may end beyond a file that is cut off.
  std::uint64_t cluster_offset = 0;
  std::uint64_t cluster_end = 0;
};

struct MatroskaTrack {
  std::uint64_t number = 0;
  std::string name;
  /// Of video, such as "MJPG". For a codec that has none, its Matroska name.
  std::string fourcc;
  int width = 0;
  int height = 0;
  /// In the file's order. Laced blocks, which hold no video, are left out.
  std::vector<MatroskaBlock> blocks;
};

struct MatroskaIndex {
  std::vector<MatroskaTrack> tracks;
  std::map<std::string, std::string> tags;
  std::map<std::string, std::string> attachments;
  /// Whether the file ends before it should. Every whole block before that is listed.
  bool is_cut_off = false;
  /// The first byte that made no sense. Listing goes on at the next cluster.
  std::optional<std::uint64_t> damage_at;
  /// Whether the file states its size, which a recorder fills in last.
  bool has_size = false;
};

/// Walks a Matroska file from its start without reading the blocks' data, so it needs neither cues
/// nor the sizes that a recorder fills in last. Throws InputError if it is not Matroska.
MatroskaIndex index_matroska(const InputFile& file);

}  // namespace telemesh
