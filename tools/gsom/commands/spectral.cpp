#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "commands/commands.hpp"
#include "commands/study_job.hpp"
#include "model/model_settings.hpp"

#include "spectral/checks.hpp"
#include "spectral/sizes.hpp"

namespace gsom::cli {
namespace {

class SpectralCommand {
 public:
  void declare(Command& command) {
    command_ = command;
    job_.declare_inputs(command);
    command.section("Spectrum (λ is an eigenvalue of the Laplacian)");
    command.option(
        "--kernel", "KERNEL", kernel_names_,
        "heat:T is exp(-Tλ); tikhonov:G is 1/(1 + Gλ), and fills in missing values; low-pass:A, "
        "high-pass:A and band-pass:A:B keep a band of λ; repeatable");
    command.option("--wavelets", "N", request_.wavelets,
                   "Split the signal into N bands, broad to fine, that add up to it");
    command.option("--modes", "K", request_.modes,
                   "The K lowest eigenvectors, and with a value its Fourier coefficients");
    command.choice(
        "--laplacian", "NAME",
        [this](const std::string& name) { request_.options.laplacian = laplacian_named(name); },
        "combinatorial (default) or normalized");
    command.setting(per_setting, request_.per);
    command.option("--tolerance", "T", request_.options.tolerance,
                   "On the error, as a share of the signal's length (1e-12)");
    command.option("--threads", "N", request_.options.threads, "Default: one for each core");
    job_.declare_outputs(command, false);
  }

  Exit run() {
    as_usage([&] {
      for (const std::string& name : kernel_names_) request_.kernels.push_back(Kernel::named(name));
    });
    check_request();
    if (!request_.kernels.empty() || request_.wavelets || names_data()) {
      require_usage(
          job_.begin().weight.empty(),
          "Spectral kernels count every area the same. Leave out --weight, or use gsom filter.");
    } else {
      job_.begin_without_signal();
    }
    job_.load(request_.options.threads);
    runs::Run run = job_.compute([&](Notices& notices) { return run_on_kept(notices); });
    return job_.finish(run);
  }

 private:
  /// Each dropped area would otherwise add a mode, and a value that the kernels lack.
  runs::Run run_on_kept(Notices& notices) {
    const jobs::MappedStudy& whole = job_.study;
    const jobs::DroppedAreas& dropped = whole.dropped;
    const bool for_page = whole.map.has_value();
    if (dropped.areas().empty())
      return runs::run_spectra(whole.graph(), whole.data, request_, for_page, notices);

    study::Study kept;
    kept.ids = dropped.kept_ids();
    kept.periods = whole.data.periods;
    kept.signal = dropped.among_kept(whole.data.signal);
    const Wording wording = Wording::of_command(kept.ids);
    try {
      Notices said, fresh;
      runs::Run run =
          runs::run_spectra(dropped.among_kept(whole.graph()), kept, request_, for_page, said);
      runs::pass_on(std::move(said), whole.data, fresh);
      wording.add(fresh, job_.notes);
      dropped.spread_over_map(run.table);
      runs::Run spread =
          runs::begin_run("spectral", whole.graph(), whole.data, std::move(run.table));
      run.table = std::move(spread.table);
      run.record.update(spread.record);
      std::ranges::copy(spread.summary, run.summary.begin());
      return run;
    } catch (const CellError& error) {
      throw CellError(dropped.area_of_kept(error.area()), error.period(), wording.say(error));
    }
  }

  void check_request() const {
    require_usage(!request_.kernels.empty() || request_.wavelets || request_.modes,
                  "Say what to compute, as in --kernel heat:1, --wavelets 4 or --modes 10.");
    const int bands = request_.wavelets.value_or(1);
    require_usage(bands >= 1 && bands <= spectral::sizes::most_wavelets,
                  fmt::format("--wavelets is {}, but must be from 1 to {}.", bands,
                              spectral::sizes::most_wavelets));
    if (request_.modes) require_positive("--modes", *request_.modes);
    require_positive("--per", request_.per);
    as_usage([&] { spectral::check_options(request_.options); });
  }

  bool names_data() const {
    const auto given = [&](const char* flag) { return command_ && command_->given(flag); };
    return std::ranges::any_of(
        std::array{"--value", "--data", "--time", "--time-columns", "--population", "--expected"},
        given);
  }

  StudyJob job_;
  std::vector<std::string> kernel_names_;
  SpectralRequest request_;
  std::optional<Command> command_;
};

}  // namespace

void add_spectral(Command& root) {
  Command command = root.subcommand(
      "spectral",
      "Filter a value by graph frequency, split it into wavelet bands, or find the modes",
      "  gsom spectral tracts.shp --value Cases --kernel heat:2 -o smooth.geojson\n"
      "  gsom spectral tracts.shp --value Cases --wavelets 4 -o bands.html\n"
      "  gsom spectral tracts.shp --modes 10 -o modes.gpkg --report modes.json");
  const auto state = std::make_shared<SpectralCommand>();
  state->declare(command);
  command.run([state] { return state->run(); });
}

}  // namespace gsom::cli
