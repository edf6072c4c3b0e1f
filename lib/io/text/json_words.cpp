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
  // These members come before the features or after them.
  constexpr std::size_t margin = 4096;
  JsonPaging paging;
  for (const std::string_view end :
       {json.substr(0, margin), json.substr(json.size() - std::min(json.size(), margin))}) {
    const auto value_of = [&](std::string_view key) {
      const std::size_t at = end.find(key);
      return at == end.npos
                 ? ""
                 : json_token_at(end, end.find_first_not_of(": \t\r\n", at + key.size()));
    };
    paging.more_follow |= value_of("\"exceededTransferLimit\"") == "true";
    for (const std::string_view total :
         {value_of("\"totalFeatures\""), value_of("\"numberMatched\"")}) {
      std::from_chars(total.data(), total.data() + total.size(), paging.total);
    }
  }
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
