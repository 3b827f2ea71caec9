//===- Gmg.cpp - The directory and checksums of a .gmg file ---------------===//

#include "Gmg.h"

#include <nlohmann/json.hpp>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace gm::rt {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GmgSection, at, count, width, base, most)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GmgList, values, bytes)

static void to_json(nlohmann::json &json, const GmgColumn &column) {
  json = {{"name", column.name}, {"type", column.type}, {"list", column.list}};
  if (column.hasGaps)
    json["gaps"] = true;
}

static void from_json(const nlohmann::json &json, GmgColumn &column) {
  column = {json.at("name"), json.at("type"), json.at("list"),
            json.value("gaps", false)};
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GmgDirectory, nodes, edges, undirected,
                                   symmetric, idKind, firstId, ids, offsets,
                                   targets, nodeColumns, edgeColumns)

std::string GmgDirectory::toJson() const {
  return nlohmann::json(*this).dump(-1, ' ', false,
                                    nlohmann::json::error_handler_t::replace);
}

GmgDirectory GmgDirectory::fromJson(std::string_view text) {
  return nlohmann::json::parse(text).get<GmgDirectory>();
}

uint64_t gmgChecksum(std::string_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size());
}

} // namespace gm::rt
