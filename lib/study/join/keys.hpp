#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/join/id_matching.hpp"
#include "study/join/sources.hpp"
#include "study/request.hpp"

namespace gsom::study {

struct KeyChoice {
  const Column* key = nullptr;
  const IdCandidate* ids = nullptr;
  std::string doubt{};  ///< Why the match may be wrong, as a sentence; empty if there is no reason.
};

/// The pair of a key and a candidate that has the best evidence, if it matches half of the rows or
/// half of the areas. Throws InputError if another plausible pair gives rows to other areas.
std::optional<KeyChoice> choose_key(const Source& source, const std::vector<const Column*>& keys,
                                    const std::vector<IdCandidate>& candidates,
                                    const Request& request);

/// Says why choose_key() found nothing, with sample ids from both sides.
[[noreturn]] void fail_for_key(const Source& source, const std::vector<const Column*>& keys,
                               const std::vector<IdCandidate>& candidates, const Request& request,
                               const std::string& areas_source);

/// Throws InputError if the key in this row is a rounded number.
void refuse_lost_digits(const Table& table, const Column& key, int row);

}  // namespace gsom::study
