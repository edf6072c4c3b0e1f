#include "model/posterior/baselines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/notice.hpp"
#include "base/words.hpp"

namespace gsom::posterior {
namespace {

constexpr std::string_view range_mark = "..";

/// Nothing unless the text is a whole number from 1.
std::optional<int> count_in(std::string_view text) {
  int count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || end != text.data() + text.size() || count < 1) return std::nullopt;
  return count;
}

[[noreturn]] void refuse_baseline(const std::string& text, const std::string& fault,
                                  const std::string& cure) {
  refuse({"bad_baseline",
          fmt::format("{} is {}, {}.", setting("baseline"), words::shown(text), fault), cure});
}

}  // namespace

void Baselines::check_form(const std::string& text) {
  if (text.find(range_mark) != std::string::npos || count_in(words::trimmed(text))) return;
  refuse_baseline(text, "which is neither a number of periods nor a range of them",
                  "Give a whole number from 1, or FIRST..LAST; one period is FIRST..FIRST.");
}

Baselines::Baselines(const std::optional<std::string>& text, int periods,
                     const std::vector<std::string>& labels) {
  if (!text) return;
  check_form(*text);
  const auto label = [&](int period) {
    return labels.empty() ? std::to_string(period + 1) : labels[period];
  };
  const std::size_t mark = text->find(range_mark);
  if (mark == std::string::npos) {
    length_ = count_in(words::trimmed(*text)).value_or(1);
    if (length_ < periods) return;
    refuse_baseline(*text, fmt::format("but the data have only {} periods", periods),
                    fmt::format("Give at most {}, or name the periods, as in {}..{}.", periods - 1,
                                label(0), label(0)));
  }

  const auto place_of = [&](std::string_view written) {
    const std::string wanted = words::lower(words::trimmed(written));
    for (int period = 0; period < periods; ++period) {
      if (words::lower(label(period)) == wanted) return period;
    }
    refuse_baseline(*text, fmt::format("but the data have no period {}", words::shown(written)),
                    fmt::format("They run from {} to {}; name two of them in that form.", label(0),
                                label(periods - 1)));
  };
  const std::string_view whole = *text;
  const Span span{place_of(whole.substr(0, mark)),
                  place_of(whole.substr(mark + range_mark.size())) + 1};
  if (span.size() < 1) refuse_baseline(*text, "which ends before it begins", "Swap its ends.");
  if (span.end == periods)
    refuse_baseline(*text, "which leaves no later period to compare with it", "End it earlier.");
  fixed_ = span;
}

}  // namespace gsom::posterior
