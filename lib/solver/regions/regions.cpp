#include "solver/regions/regions.hpp"

#include <algorithm>
#include <utility>

namespace gsom {

Vector Regions::sums(const Vector& of_unknowns) const {
  Vector result = Vector::Zero(count_);
  for (int j = 0; j < of_unknowns.size(); ++j) {
    if (labels_[j] != at_zero) result[labels_[j]] += of_unknowns[j];
  }
  return result;
}

Vector Regions::values(const Vector& of_unknowns) const {
  Vector result(count_);
  for (int j = 0; j < of_unknowns.size(); ++j) {
    if (labels_[j] != at_zero) result[labels_[j]] = of_unknowns[j];
  }
  return result;
}

Vector Regions::spread(const Vector& of_regions) const {
  Vector result(labels_.size());
  for (int j = 0; j < result.size(); ++j)
    result[j] = labels_[j] == at_zero ? 0 : of_regions[labels_[j]];
  return result;
}

Links Regions::links_between(const Links& links) const {
  std::vector<Link> between;
  std::vector<double> pull_to_zero(count_);
  links.for_each([&](int, const Link& link) {
    const int from = labels_[link.from], to = link.grounded() ? at_zero : labels_[link.to];
    if (from == to) return;
    if (from == at_zero || to == at_zero) {
      pull_to_zero[std::max(from, to)] += link.capacity;
    } else {
      between.push_back({std::min(from, to), std::max(from, to), link.capacity});
    }
  });
  for (int region = 0; region < count_; ++region) {
    if (pull_to_zero[region] > 0) between.push_back({region, Link::ground, pull_to_zero[region]});
  }
  return {std::move(between), count_};
}

}  // namespace gsom
