#pragma once

#include <optional>

#include "base/settings.hpp"

namespace gsom {

/// What is done to an estimate, once it is made, so that it can be published.
struct Publishing {
  std::optional<int> mask;
  bool validate = false;
  bool methods = false;
  /// As in study::Request. Under a mask, the strata's counts are shown only if they were asked for.
  bool by_stratum = false;
};

/// The command has a file for this in place of a switch.
inline constexpr Setting methods_setting{"methods", "FILE",
                                         "A paragraph on the methods for a paper, in Markdown"};

template <class Visit>
void each_flag(Publishing& wanted, const Visit& visit) {
  visit(Setting{"mask", "N", "Show no count from 1 to N - 1, nor any that would give one away",
                Range::positive},
        wanted.mask);
  visit(Setting{"validate", "", "Score the model on held-out cases; it is fitted five more times"},
        wanted.validate);
}

template <class Visit>
void each_setting(Publishing& wanted, const Visit& visit) {
  each_flag(wanted, visit);
  visit(methods_setting, wanted.methods);
}

/// Throws InputError for a value out of range.
void check_publishing(const Publishing& wanted);

}  // namespace gsom
