#include "io/maps/reading/geojson_ids.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "io/text/json_words.hpp"

namespace gsom::io {
namespace {

constexpr std::string_view json_space = " \t\r\n";

}  // namespace

std::vector<std::string> scan_feature_ids(std::string_view json, const std::string& source) {
  std::vector<std::string> ids;
  std::string_view last_string;
  int depth = 0;
  int list_depth = 0;  // Of the open list of features, or 0.
  for (std::size_t at = 0; at < json.size(); ++at) {
    const char c = json[at];
    if (c == '"') {
      last_string = json_token_at(json, at);
      at += last_string.size() - 1;
    } else if (c == '{' || c == '[') {
      if (++depth > deepest_json) fail("{} is nested more than {} deep.", source, deepest_json);
      const bool starts_list = (depth == 2 && last_string == "\"features\"") ||
                               (depth == 4 && last_string == "\"geometries\"");
      if (c == '[' && list_depth == 0 && starts_list) list_depth = depth;
      if (c == '{' && list_depth > 0 && depth == list_depth + 1) ids.emplace_back();
    } else if (c == '}' || c == ']') {
      if (depth-- == list_depth) list_depth = 0;
    } else if (c == ':' && list_depth > 0 && depth == list_depth + 1 && last_string == "\"id\"") {
      const std::string_view id = json_token_at(json, json.find_first_not_of(json_space, at + 1));
      if (!ids.empty() && id != "null") ids.back() = id;
    }
  }
  if (std::ranges::all_of(ids, &std::string::empty)) ids.clear();
  return ids;
}

void keep_feature_order(std::string& json) {
  const std::size_t features = json.find("\"features\"");
  if (features == std::string::npos || json.find("\"FeatureCollection\"") == std::string::npos)
    return;
  const std::size_t next = json.find_first_not_of(": \t\r\n", features + 10);
  if (next < 1000 && json[next] == '[') return;
  json.insert(json.find('{') + 1, R"("features":[],)");
}

}  // namespace gsom::io
