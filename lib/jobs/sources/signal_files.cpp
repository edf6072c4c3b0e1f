#include "jobs/sources/signal_files.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "gsom/standards.hpp"
#include "io/tables/delimited/row_stream.hpp"
#include "jobs/sources/tally.hpp"
#include "study/join/key_columns.hpp"
#include "study/table/columns.hpp"

namespace gsom::jobs {
namespace {

/// Those that help to find the header: also the parts of compound names, and --where's.
std::vector<std::string> wanted_columns(const study::Request& request, const std::string& file,
                                        const std::string& key) {
  std::vector<std::string> wanted;
  for (const std::string& name : study::named_columns(request, file, key)) {
    const bool is_sum = name == request.population && name.find(' ') == name.npos;
    const bool may_be_compound =
        (name == key || name == request.time || is_sum) && !name.ends_with('+');
    const auto parts = may_be_compound ? study::names_in_compound(name) : std::vector{name};
    wanted.insert(wanted.end(), parts.begin(), parts.end());
  }
  for (const std::string& text : request.where) {
    const auto readings =
        study::readings_of_condition(study::name_within(file, text).value_or(text));
    if (!readings.empty()) wanted.push_back(readings[0].name);
  }
  return wanted;
}

/// Reads the tables of one request.
class SourceReader {
 public:
  SourceReader(const SignalFiles& request, const study::Layer* map, Notes& notes, Notices& notices)
      : request_(request),
        map_(map),
        notes_(notes),
        notices_(notices),
        list_(request, map, read_renames(), notices) {}

  std::vector<study::Source> read() {
    for (const std::string& path : request_.tables) {
      read(path, list_.begin());
      list_.add();
      Wording::of_command().add(std::exchange(notices_, {}), notes_);
    }
    return list_.finish();
  }

 private:
  std::shared_ptr<const study::Renames> read_renames() const {
    if (request_.rename.empty()) return nullptr;
    io::TableOptions options;
    options.encoding = request_.reading.encoding;
    options.header_row = 0;  // A header, if there is one, renames an id that no table has.
    return std::make_shared<study::Renames>(io::read_table(request_.rename, options, notes_));
  }

  bool names_area(const std::string& name) {
    if (!candidates_) candidates_.emplace(*map_, request_);
    return std::ranges::any_of(candidates_->all, [&](const study::IdCandidate& ids) {
      return !ids.counter && !ids.small_numbers && ids.index.find(name).position >= 0;
    });
  }

  void read(const std::string& path, study::Source& source) {
    io::TableOptions options = request_.options();
    options.wanted = wanted_columns(request_, path, source.key);
    if (map_ != nullptr)
      options.names_area = [this](const std::string& name) { return names_area(name); };
    std::error_code ignored;
    const bool adds_up = request_.count_rows || request_.repeats == study::Repeats::sum;
    if (!adds_up || std::filesystem::is_directory(path, ignored) || path.ends_with(".gdb.zip")) {
      source.table = io::read_table(path, options, notes_);
      return;
    }
    io::TableFile file = io::open_table(path, options, notes_);
    if (!tally(file, options, source))
      source.table = io::read_table(std::move(file), options, notes_);
  }

  /// False, with nothing of the file used up, unless it is a long one whose rows are to be added.
  bool tally(io::TableFile& file, const io::TableOptions& options, study::Source& source) {
    Notes of_head;
    auto head = io::head_of_long_table(file, options, of_head);
    if (!head) return false;
    source.table = *std::move(head);
    source.lists_cases = list_.lists_cases(source.table);
    const std::string value =
        study::name_within(source.table.source, request_.value).value_or(request_.value);
    const bool has_values = request_.first_time_column.empty() &&
                            study::find_table_column(source.table, value, options) != nullptr;
    if (!source.lists_cases && !has_values) return false;
    refuse_unknown_names(source);
    notes_.notices.insert(notes_.notices.end(), of_head.notices.begin(), of_head.notices.end());
    tally_rows(file, source, list_.take_conditions(source.table, false), request_, map_, notes_);
    return true;
  }

  /// A misspelt name is refused before the long read, while all the columns can still be listed.
  void refuse_unknown_names(const study::Source& source) const {
    const auto require = [&](const std::string& name, const char* flag) {
      if (name.empty() || study::find_table_column(source.table, name, request_.format)) return;
      if (study::parts_of_compound(source.table, name, request_.format).empty())
        study::fail_for_column({&source.table}, name, flag);
    };
    require(source.key, "--key");
    require(request_.time, "--time");
    for (const std::string& stratum : request_.strata) require(stratum, "--strata");
  }

  const SignalFiles& request_;
  const study::Layer* map_;
  Notes& notes_;
  Notices& notices_;
  study::SourceList list_;
  std::optional<study::MapCandidates> candidates_;
};

/// Empty for a built-in standard, and for a word that can only be a misspelling of one.
std::string file_of_standard(const std::string& standard) {
  std::error_code ignored;
  const bool is_file = standard.find_first_of("./") != std::string::npos ||
                       std::filesystem::exists(standard, ignored);
  return is_file && standard_population(standard) == nullptr ? standard : "";
}

}  // namespace

std::vector<std::string> SignalFiles::files() const {
  std::vector<std::string> all = tables;
  all.insert(all.end(), {rename, crosswalk_file, file_of_standard(standard)});
  return all;
}

void read_side_tables(SignalFiles& request, Notes& notes) {
  const auto read = [&](const std::string& path,
                        std::vector<std::string> wanted) -> std::shared_ptr<const study::Table> {
    if (path.empty()) return nullptr;
    io::TableOptions options;
    options.encoding = request.reading.encoding;
    options.wanted = std::move(wanted);
    return std::make_shared<study::Table>(io::read_table(path, options, notes));
  };
  request.standard_table = read(file_of_standard(request.standard), {"weight"});
  request.crosswalk = read(request.crosswalk_file, {"from", "to"});
}

std::vector<study::Source> read_sources(const SignalFiles& request, const study::Layer* map,
                                        Notes& notes) {
  std::vector<study::Source> sources;
  in_command_words({}, notes, [&](Notices& notices) {
    sources = SourceReader(request, map, notes, notices).read();
  });
  return sources;
}

}  // namespace gsom::jobs
