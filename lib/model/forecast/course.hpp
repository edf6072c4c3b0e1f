#pragma once

#include <array>
#include <map>
#include <utility>
#include <vector>

#include "model/forecast/count_law.hpp"
#include "model/forecast/filter_bank.hpp"

namespace gsom::forecasting {

/// What a forecast of the areas' shares came to, for the whole map.
struct Outcome {
  double cases = 0;  ///< In the areas that had a count.
  double share = 0;  ///< That was forecast for those areas; 0 if there is nothing to learn from.
  Dispersion noise;  ///< Of `cases`, from the areas' own spread.
};

/// The whole map's past.
struct WholeSeries {
  std::vector<std::array<double, memory_count>> levels;  ///< Features::levels of each period.
  std::vector<std::vector<Outcome>> outcomes;            ///< By horizon from 1, and period.
  std::vector<int> silences;  ///< For each period, how many in a row up to it had no count at all.
};

/// Lengths of cycles that the counts may follow.
struct Cycles {
  enum class Source { stated, calendar, search };

  std::vector<double> lengths;
  Source source = Source::stated;

  /// Every length that can be found without dates.
  static Cycles sought();
};

/// Forecasts of the whole map's count. For each horizon, a regression of its growth on its recent
/// levels and on the season's harmonics is brought up to date period by period, as in a Kalman
/// filter. The errors that it made on the way give the law of the next one.
class Course {
 public:
  /// `series` must outlive this.
  Course(const WholeSeries& series, const Cycles& cycles);

  /// The cycle whose forecasts had done best by this period, or 0 if that is none.
  double cycle_at(int origin) const { return cycles_[origin]; }

  struct Total {
    double centre = 0;
    SharedError error;
  };
  /// From the periods up to `origin`.
  Total forecast(int origin, int horizon);

 private:
  /// One period's forecast.
  struct Belief {
    double log_centre = 0;
    double variance = 0;  ///< Of that, from the slopes being unsure.
    Array chances;        ///< Of each scale of the shared error.
    double evidence = 0;  ///< The log probability of the totals so far.
  };
  std::vector<Belief> replay(double cycle, int horizon) const;

  const WholeSeries& series_;
  Array scales_;
  std::vector<double> cycles_;
  std::map<std::pair<double, int>, std::vector<Belief>> replays_;  ///< By cycle and horizon.
};

}  // namespace gsom::forecasting
