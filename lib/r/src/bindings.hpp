#pragma once

#include <chrono>
#include <cpp11.hpp>
#include <exception>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/notice.hpp"
#include "base/settings.hpp"
#include "gsom/contiguity.hpp"
#include "gsom/graph.hpp"
#include "model/result_table.hpp"
#include "study/study.hpp"

/// Functions on plain vectors and lists. The package in ../R makes them pleasant.
namespace gsom::r {

/// A named list under construction.
class Record {
 public:
  template <class T>
  Record& add(const std::string& name, const T& value) {
    values_.emplace_back(cpp11::as_sexp(value));
    names_.push_back(name);
    return *this;
  }
  Record& add(const std::string& name, const Record& value) { return add(name, value.list()); }
  Record& add(const std::string& name, std::string_view text) {
    return add(name, std::string(text));
  }
  cpp11::sexp list() const;

 private:
  std::vector<std::string> names_;
  std::vector<cpp11::sexp> values_;
};

/// One member of each item, as a column of a data frame.
template <class Item, class Member>
auto each(const std::vector<Item>& items, Member Item::*member) {
  std::vector<std::conditional_t<std::is_arithmetic_v<Member>, Member, std::string>> column;
  column.reserve(items.size());
  for (const Item& item : items) column.emplace_back(item.*member);
  return column;
}

/// Empty for NULL.
template <class T>
std::vector<T> vector_from(SEXP values) {
  return Rf_isNull(values) ? std::vector<T>() : cpp11::as_cpp<std::vector<T>>(values);
}

/// A list of named arguments, which remembers the names that were asked for.
class Settings {
 public:
  explicit Settings(SEXP given) : given_(given) {}

  /// Leaves `target` at its default unless `name` was given.
  template <class Member>
  void take(const char* name, Member& target) {
    using Value = SettingType<Member>;
    known_.emplace_back(name);
    SEXP given = given_[name];
    if (Rf_isNull(given)) return;
    Value value{};
    if constexpr (std::is_enum_v<Value>) {
      choose(value, text(name, given));
    } else if constexpr (std::is_same_v<Value, std::string>) {
      value = text(name, given);
    } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
      value = texts(name, given);
    } else if constexpr (std::is_same_v<Value, bool>) {
      value = flag(name, given);
    } else if constexpr (std::is_integral_v<Value>) {
      value = static_cast<Value>(whole_number(name, given, std::is_signed_v<Value>));
    } else {
      value = number(name, given);
    }
    target = value;
  }

  /// Fills a struct that has a table of settings.
  template <class Owner>
  Owner take_all(bool (*applies)(const Setting&) = nullptr) {
    Owner owner;
    each_setting(owner, [&](const Setting& entry, auto& member) {
      if (applies == nullptr || applies(entry)) take(entry.name, member);
    });
    return owner;
  }

  /// Throws InputError for a name that was given and never asked for.
  void refuse_unknown() const;

 private:
  static std::string text(const char* name, SEXP given);
  static std::vector<std::string> texts(const char* name, SEXP given);
  static bool flag(const char* name, SEXP given);
  static double number(const char* name, SEXP given);
  static double whole_number(const char* name, SEXP given, bool is_signed);

  cpp11::list given_;
  std::vector<std::string> known_;
};

/// Adds each of a struct's settings that is set.
template <class Owner>
void add_settings(Owner owner, Record& record) {
  each_setting(owner, [&]<class Member>(const Setting& entry, const Member& member) {
    const std::optional<SettingType<Member>>& value = member;
    if (!value) return;
    if constexpr (std::is_enum_v<SettingType<Member>>) {
      record.add(entry.name, name_of(*value));
    } else {
      record.add(entry.name, *value);
    }
  });
}

/// Lets R handle an interrupt or a time limit, and holds back its jump until the work has stopped.
class InterruptWatch {
 public:
  bool interrupted();
  void rethrow() const;

 private:
  std::chrono::steady_clock::time_point next_check_ = std::chrono::steady_clock::now();
  std::exception_ptr raised_;
};

/// Returns work(options), open to an interrupt.
template <class Work>
auto run_interruptibly(Options options, const Work& work) {
  InterruptWatch watch;
  options.cancelled = [&watch] { return watch.interrupted(); };
  auto result = work(options);
  watch.rethrow();
  return result;
}

/// From the list's `nodes`, `from`, `to` and `weight`, with the nodes numbered from 1.
Graph graph_from(const cpp11::list& links);

/// From what the package's flat_shapes() returns.
Shapes shapes_from(const cpp11::list& given);
/// From the pointer that read_frames() returned.
const study::Study& study_from(SEXP pointer);
/// A result table as plain R values, which can be saved, and from which draw_page() draws.
cpp11::sexp kept_table(const ResultTable& table);

/// Each takes the list that R passed to `call_core`, and may throw InputError.
Record tidy_links(const cpp11::list& request, Notices& notices);
Record link_areas(const cpp11::list& request, Notices& notices);
Record read_frames(const cpp11::list& request, Notices& notices);
Record draw_page(const cpp11::list& request, Notices& notices);
Record run_filter(const cpp11::list& request, Notices& notices);
Record run_estimate(const cpp11::list& request, Notices& notices);
Record run_forecast(const cpp11::list& request, Notices& notices);
Record run_clusters(const cpp11::list& request, Notices& notices);
Record solve_problem(const cpp11::list& request, Notices& notices);
Record run_spectra(const cpp11::list& request, Notices& notices);

}  // namespace gsom::r
