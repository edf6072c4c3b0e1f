#pragma once

#include <vector>

#include "study/join/keys.hpp"

namespace gsom::study {

/// How far a match can be put down to chance. Any column of small numbers matches ids that count
/// from 1, so there the columns' names and the order of the numbers have to speak.
enum class Standing {
  measure,  ///< Named as a count, a rank or a total is. It is never the key.
  bare,     ///< Small numbers, and nothing in their name says that they are ids.
  named,    ///< Small numbers, named as ids or places are, or by the user.
  firm      ///< Names, or codes that no count would hit.
};

/// The evidence that a column of a table refers to a column of the areas.
struct KeyPair {
  KeyChoice choice;
  int matched = 0;  ///< Areas.
  int exact = 0;
  int keys = 0;  ///< Different ones.
  Standing standing = Standing::firm;
  bool serial = false;          ///< The key counts up from row to row.
  bool follows_values = false;  ///< It rises or falls with the values, as a rank or a total does.
  double identifying = 1;       ///< Its share of different pairs of key and period, among the rows.
  double score = 0;

  double share_matched() const { return static_cast<double>(matched) / keys; }
  bool sufficient() const {
    return matched > 0 && (2 * matched >= keys || 2 * matched >= choice.ids->index.distinct());
  }
};

/// Every pair that matches anything, the best first.
std::vector<KeyPair> ranked_key_pairs(const Source& source, std::vector<const Column*> keys,
                                      const std::vector<IdCandidate>& candidates,
                                      const Request& request);

}  // namespace gsom::study
