#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/notes.hpp"

/// Works on the text of JSON, for what parsers would refuse, round or pass over.
namespace gsom::io {

inline constexpr int deepest_json = 100;

/// The string, with its quotes, or the bare word that starts at `at`.
std::string_view json_token_at(std::string_view json, std::size_t at);

/// Puts quotes around members' whole numbers that do not fit 64 bits, which are ids.
void quote_long_json_integers(std::string& json);

/// One list of all the values at the top level, as JSON Lines has several. Python's NaN becomes
/// null and its Infinity text; comments, Markdown's fences and trailing commas go. Line numbers
/// stay.
std::string json_values_as_list(std::string_view json);

/// What a web service says when it sends only the first page of what was asked for.
struct JsonPaging {
  bool more_follow = false;  ///< ArcGIS's exceededTransferLimit, or OData's next link.
  std::int64_t total = 0;    ///< The count of all records, from WFS, OGC API or CKAN.
};

JsonPaging scan_json_paging(std::string_view json);
void warn_of_one_page(const JsonPaging& paging, std::int64_t records, const std::string& source,
                      Notes& notes);

}  // namespace gsom::io
