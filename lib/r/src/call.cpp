#include <map>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "bindings.hpp"
#include "gsom/version.hpp"
#include "study/frames.hpp"

#include <cpp11/declarations.hpp>

namespace gsom::r {
namespace {

/// Areas go by their ids, or else by their numbers from 1.
Wording wording_with(const cpp11::sexp& ids, bool has_tables) {
  Wording wording = study::package_wording(Wording::Style::r, has_tables);
  wording.area = [ids](int area) {
    return Rf_isNull(ids) ? std::to_string(area + 1)
                          : words::shown(std::string(cpp11::strings(ids).at(area)));
  };
  return wording;
}

Record describe_notice(const Notice& notice, const std::string& message) {
  std::vector<int> areas = notice.areas;
  for (int& area : areas) ++area;
  return Record()
      .add("code", notice.code)
      .add("message", message)
      .add("areas", areas)
      .add("warns", notice.severity == Notice::Severity::warning);
}

Record describe_error(const InputError& error, const Wording& wording) {
  const auto* carrier = dynamic_cast<const CarriesNotice*>(&error);
  return describe_notice(carrier != nullptr ? carrier->notice : Notice{"bad_input", ""},
                         wording.say(error));
}

Record describe_library(const cpp11::list&, Notices&) {
  std::vector<std::string> all, of_estimate;
  study::Request request;
  each_setting(request, [&](const Setting& entry, const auto&) { all.emplace_back(entry.name); });
  const auto list = [&](const Setting& entry, const auto&) {
    of_estimate.emplace_back(entry.name);
  };
  each_estimate_setting(request, list);
  each_rate_setting(request, list);
  return Record()
      .add("version", std::string(version()))
      .add("covariate_columns", static_cast<int>(limits::covariate_columns))
      .add("data_settings", all)
      .add("estimate_settings", of_estimate);
}

/// Returns a list of `said`, and either `value` or `error`. R raises them as conditions, once no
/// C++ frame is left to jump over.
cpp11::sexp run_job(const std::string& job, const cpp11::list& request) {
  static const std::map<std::string, Record (*)(const cpp11::list&, Notices&)> jobs{
      {"tidy", tidy_links},       {"link", link_areas},      {"filter", run_filter},
      {"estimate", run_estimate}, {"spectral", run_spectra}, {"about", describe_library},
      {"frames", read_frames},    {"page", draw_page},       {"solve", solve_problem},
      {"clusters", run_clusters}, {"forecast", run_forecast}};
  const Wording wording =
      wording_with(request["ids"], job == "frames" || !Rf_isNull(request["study"]));
  Record reply, said;
  Notices notices;
  try {
    reply.add("value", jobs.at(job)(request, notices));
  } catch (const InputError& error) {
    reply.add("error", describe_error(error, wording));
  }
  for (const Notice& notice : notices) said.add("", describe_notice(notice, wording.say(notice)));
  return reply.add("said", said).list();
}

SEXP call_core(SEXP job, SEXP request) {
  BEGIN_CPP11
  return run_job(cpp11::as_cpp<std::string>(job), request);
  END_CPP11
}

}  // namespace

cpp11::sexp Record::list() const {
  cpp11::sexp list = cpp11::safe[Rf_allocVector](VECSXP, std::ssize(values_));
  for (R_xlen_t i = 0; i < std::ssize(values_); ++i) SET_VECTOR_ELT(list, i, values_[i]);
  const cpp11::sexp names = cpp11::as_sexp(names_);
  cpp11::safe[Rf_setAttrib](list, R_NamesSymbol, names);
  return list;
}

bool InterruptWatch::interrupted() {
  using std::chrono::steady_clock;
  // R also handles its windows' events here, which is too slow to do at every call.
  constexpr std::chrono::milliseconds between_checks(100);
  if (!raised_ && steady_clock::now() >= next_check_) {
    try {
      cpp11::check_user_interrupt();
    } catch (const cpp11::unwind_exception&) {
      raised_ = std::current_exception();
    }
    next_check_ = steady_clock::now() + between_checks;
  }
  return raised_ != nullptr;
}

void InterruptWatch::rethrow() const {
  if (raised_) std::rethrow_exception(raised_);
}

}  // namespace gsom::r

extern "C" [[gnu::visibility("default")]] void R_init_gsom(DllInfo* library) {
  static const R_CallMethodDef routines[] = {
      {"call_core", reinterpret_cast<DL_FUNC>(reinterpret_cast<void (*)()>(gsom::r::call_core)), 2},
      {nullptr, nullptr, 0}};
  R_registerRoutines(library, nullptr, routines, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
}
