#include "study/join/crosswalk.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"
#include "study/table/side_tables.hpp"

namespace gsom::study {

Crosswalk::Crosswalk(const Table& table, const Spelling& format) : source_(table.source) {
  const Column& from = column_of_side_table(table, "from", "crosswalk", format);
  const Column& to = column_of_side_table(table, "to", "crosswalk", format);
  const std::vector<double> shares =
      table.columns.size() == 2 ? std::vector<double>(table.rows(), 1)
                                : numbers_in_side_table(table, "share", "crosswalk", format);
  if (table.rows() == 0) fail("{} has no rows, so `crosswalk` moves nothing.", source_);
  std::map<std::string, OldArea> with_id;
  std::map<std::pair<std::string, std::string>, int> row_with;
  for (int row = 0; row < table.rows(); ++row) {
    const std::string old_id(words::trimmed(from.cells[row])),
        new_id(words::trimmed(to.cells[row]));
    if (old_id.empty() || new_id.empty())
      fail("{} has a blank id, where `crosswalk` needs two.", place_of_row(table, row));
    if (const auto [first, is_new] =
            row_with.try_emplace({loose_id(old_id), loose_id(new_id)}, row);
        !is_new) {
      fail("{}: the share of {} in {} is given already, in {} {}. Remove one.",
           place_of_row(table, row), words::shown(old_id), words::shown(new_id), table.row_word,
           table.row_numbers[first->second]);
    }
    OldArea& area = with_id[loose_id(old_id)];
    area.id = old_id;
    area.parts.push_back({new_id, shares[row]});
  }

  std::vector<std::string> ids, too_large;
  for (auto& [loose, area] : with_id) {
    std::ranges::sort(area.parts, {},
                      [](const Part& part) { return std::pair(-part.share, part.to); });
    for (const Part& part : area.parts) area.stated += part.share;
    if (area.stated > 1 + rounding)
      too_large.push_back(fmt::format("{} ({:.4g})", area.id, area.stated));
    for (Part& part : area.parts) part.share /= area.stated >= 1 - rounding ? area.stated : 1;
    ids.push_back(area.id);
    areas_.push_back(std::move(area));
  }
  if (!too_large.empty()) {
    refuse({"crosswalk_shares",
            fmt::format("{}: the shares of {} add up to more than 1, which would make cases up.",
                        source_, words::listed(too_large)),
            "Give the share of each older area that lies in each new one, as a fraction of the "
            "older."});
  }
  index_ = IdIndex(ids);
}

}  // namespace gsom::study
