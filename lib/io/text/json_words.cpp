#include "io/text/json_words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/words.hpp"

namespace gsom::io {

std::string_view json_token_at(std::string_view json, std::size_t at) {
  if (at >= json.size()) return {};
  if (json[at] != '"') return json.substr(at, json.find_first_of(",{}[] \t\r\n", at) - at);
  std::size_t end = at + 1;
  while (end < json.size() && json[end] != '"') end += json[end] == '\\' ? 2 : 1;
  return json.substr(at, end + 1 - at);
}

void quote_long_json_integers(std::string& json) {
  std::string quoted;
  std::size_t copied = 0;
  for (std::size_t at = 0; at < json.size(); ++at) {
    if (json[at] == '"') at += json_token_at(json, at).size() - 1;
    if (json[at] != ':') continue;
    const std::size_t start = json.find_first_not_of(" \t\r\n", at + 1);
    if (start == std::string::npos || !(words::is_digit(json[start]) || json[start] == '-'))
      continue;
    std::int64_t number = 0;
    const auto [stop, error] = std::from_chars(&json[start], json.data() + json.size(), number);
    if (error != std::errc::result_out_of_range || *stop == '.' || *stop == 'e' || *stop == 'E')
      continue;
    const std::size_t end = stop - json.data();
    quoted.append(json, copied, start - copied)
        .append("\"")
        .append(json, start, end - start)
        .append("\"");
    copied = end;
  }
  if (copied > 0) json = std::move(quoted.append(json, copied));
}

std::string json_values_as_list(std::string_view json) {
  constexpr char record_separator = '\x1E';
  std::string list = "[";
  list.reserve(json.size() + 2);
  std::int64_t depth = 0;
  bool any_value = false;
  for (std::size_t at = 0; at < json.size();) {
    const char c = json[at];
    if (c == '"' || c == 'N' || c == 'I' || json.substr(at).starts_with("-I")) {
      const std::string_view token = json_token_at(json, at);
      const bool infinite = token == "Infinity" || token == "-Infinity";
      list += infinite ? "\"inf\"" : token == "NaN" ? "null" : token;
      at += token.size();
      continue;
    }
    if (json.substr(at).starts_with("//") || json.substr(at).starts_with("```")) {
      at = std::min(json.find('\n', at), json.size());
      continue;
    }
    if ((c == '{' || c == '[') && depth++ == 0) {
      if (any_value) list += ',';
      any_value = true;
    }
    if (c == '}' || c == ']') {
      --depth;
      if (char& last = list[list.find_last_not_of(" \t\r\n")]; last == ',') last = ' ';
    }
    if (c != record_separator && (c != ',' || depth > 0)) list += c;
    ++at;
  }
  return depth == 0 ? list + ']' : list;
}

JsonPaging scan_json_paging(std::string_view json) {
  JsonPaging paging;
  // What a service says of its answer stands outside every list. A record's own "total" does not.
  int lists = 0;
  bool has_records = false;
  std::int64_t total = 0;
  for (std::size_t at = json.find_first_of("[]\""); at < json.size();
       at = json.find_first_of("[]\"", at)) {
    if (json[at] != '"') {
      lists += json[at++] == '[' ? 1 : -1;
      continue;
    }
    const std::string_view key = json_token_at(json, at);
    at += key.size();
    const std::size_t colon = lists > 0 ? json.npos : json.find_first_not_of(" \t\r\n", at);
    if (colon == json.npos || json[colon] != ':') continue;
    const std::string_view value =
        json_token_at(json, json.find_first_not_of(" \t\r\n", colon + 1));
    const auto is_any = [&](std::initializer_list<std::string_view> names) {
      return std::ranges::count(names, key.substr(1, key.size() - 2)) > 0;
    };
    if (is_any({"exceededTransferLimit"})) paging.more_follow |= value == "true";
    if (is_any({"@odata.nextLink", "odata.nextLink", "@nextLink", "__next", "nextPageToken"}))
      paging.more_follow |= value.size() > 2 && value[0] == '"';
    if (is_any({"totalFeatures", "numberMatched", "@odata.count", "total_count", "nhits"}))
      std::from_chars(value.data(), value.data() + value.size(), paging.total);
    if (is_any({"total"})) std::from_chars(value.data(), value.data() + value.size(), total);
    has_records |= is_any({"resource_id", "_links", "limit", "offset", "per_page"});
  }
  // Without a word of paging beside it, a total may be that of the cases.
  if (has_records) paging.total = std::max(paging.total, total);
  return paging;
}

void warn_of_one_page(const JsonPaging& paging, std::int64_t records, const std::string& source,
                      Notes& notes) {
  if (!paging.more_follow && paging.total <= records) return;
  notes.warnings.push_back(fmt::format(
      "{} holds {} records, but says that its server has {}. Download them all, not one page.",
      source, records, paging.total > records ? std::to_string(paging.total) : "more"));
}

}  // namespace gsom::io
