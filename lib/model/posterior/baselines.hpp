#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gsom::posterior {

/// The periods that each period's change is measured against.
class Baselines {
 public:
  struct Span {
    int first = 0, end = 0;
    int size() const { return end - first; }
  };

  /// Reads EstimateModel::baseline, and throws InputError for one that the data do not hold.
  /// `labels` is as in Labels.
  Baselines(const std::optional<std::string>& text, int periods,
            const std::vector<std::string>& labels);
  /// Throws InputError for text that is no baseline whatever the data.
  static void check_form(const std::string& text);

  /// Every period from this one on has a baseline, which ends before it.
  int first_compared() const { return fixed_ ? fixed_->end : length_; }
  Span of(int period) const { return fixed_.value_or(Span{period - length_, period}); }

 private:
  int length_ = 1;
  std::optional<Span> fixed_;
};

}  // namespace gsom::posterior
