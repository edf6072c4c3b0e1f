#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "gsom/loss.hpp"

namespace gsom {

/// The name of the general problem's loss: `name`, or if that is empty the one that the settings
/// `given` imply. Throws InputError if there is none, or if it does not go with those settings.
std::string_view loss_taking(std::string_view name, const std::vector<std::string_view>& given);

using AnyMatrix = std::variant<std::monostate, SparseMatrix, DenseMatrix, LinearOperator>;

/// What a loss is made of.
struct LossParts {
  Vector signal;
  Vector column{};  ///< The weights, expected counts or trials. Empty means that each is 1.
  std::optional<double> scale{};  ///< Unset means 1.
  AnyMatrix matrix{};             ///< The quadratic loss takes only a sparse one.
};

/// `name` is from loss_taking().
std::unique_ptr<Loss> make_loss(std::string_view name, LossParts parts);

}  // namespace gsom
