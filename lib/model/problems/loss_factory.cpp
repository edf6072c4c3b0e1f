#include "model/problems/loss_factory.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "base/fail.hpp"
#include "base/notice.hpp"
#include "base/words.hpp"
#include "solver/losses/smooth.hpp"

namespace gsom {
namespace {

struct NamedLoss {
  std::string_view name;
  std::array<std::string_view, 3> takes;  ///< Its settings, besides the signal.
  std::string_view needs{};               ///< Unless there is a matrix.
};
constexpr std::array<NamedLoss, 7> named_losses{
    {{"gaussian", {"weight", "matrix"}},
     {"poisson", {"expected", "matrix"}},
     {"binomial", {"population", "matrix"}, "population"},
     {"huber", {"scale", "weight", "matrix"}},
     {"cauchy", {"scale"}},
     {"least-squares", {"matrix", "weight"}, "matrix"},
     {"quadratic", {"matrix"}, "matrix"}}};

std::string settings_taken_by(const NamedLoss& loss) {
  std::string list;
  for (const std::string_view name : loss.takes) {
    if (!name.empty()) list += (list.empty() ? "" : " or ") + setting(name);
  }
  return list;
}

std::unique_ptr<Loss> loss_of_each_value(std::string_view name, const LossParts& parts) {
  const Vector& y = parts.signal;
  const Vector column = parts.column.size() > 0 ? parts.column : Vector::Ones(y.size());
  if (name == "poisson") return poisson_loss(y, column);
  if (name == "binomial") return binomial_loss(y, column);
  if (name == "huber") return huber_loss(y, parts.scale.value_or(1), column);
  if (name == "cauchy") return cauchy_loss(y, parts.scale.value_or(1));
  return gaussian_loss(y, column);
}

}  // namespace

std::string_view loss_taking(std::string_view name, const std::vector<std::string_view>& given) {
  const auto has = [&](std::string_view wanted) { return std::ranges::count(given, wanted) > 0; };
  if (name.empty())
    name = has("expected") ? "poisson" : has("matrix") ? "least-squares" : "gaussian";
  const auto* loss = std::ranges::find(named_losses, name, &NamedLoss::name);
  if (loss == named_losses.end()) {
    refuse({"unknown_loss", fmt::format("{} is {}, but must be gaussian, poisson, binomial, huber, "
                                        "cauchy, least-squares or quadratic.",
                                        setting("loss"), words::shown(name))});
  }
  for (const std::string_view other : given) {
    if (std::ranges::count(loss->takes, other) > 0) continue;
    refuse({"loss_settings", fmt::format("The {} loss takes {}, not {}.", name,
                                         settings_taken_by(*loss), setting(other))});
  }
  if (!loss->needs.empty() && !has(loss->needs) && !has("matrix"))
    refuse({"loss_settings", fmt::format("The {} loss needs {}.", name, setting(loss->needs))});
  return loss->name;
}

std::unique_ptr<Loss> make_loss(std::string_view name, LossParts parts) {
  if (std::holds_alternative<std::monostate>(parts.matrix)) return loss_of_each_value(name, parts);
  const auto* sparse = std::get_if<SparseMatrix>(&parts.matrix);
  if (name == "quadratic") {
    if (sparse == nullptr) fail("The quadratic loss needs the entries of A, not an operator.");
    return quadratic_loss(*sparse, parts.signal);
  }
  check_finite(parts.signal, "y");
  auto terms = loss_of_each_value(name, parts);
  if (sparse != nullptr) return regression_loss(*sparse, std::move(terms));
  if (auto* dense = std::get_if<DenseMatrix>(&parts.matrix))
    return regression_loss(std::move(*dense), std::move(terms));
  return regression_loss(std::get<LinearOperator>(parts.matrix), std::move(terms));
}

}  // namespace gsom
