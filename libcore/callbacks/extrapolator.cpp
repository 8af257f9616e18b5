#include "callbacks/extrapolator.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lattice/velocity_set.h"
#include "mesh/integral.h"

namespace knmesh {
namespace {

constexpr int kChanges = Extrapolator::kIntervals;
using Factors = std::array<double, kChanges>;

/// The weights, with a sum of 1, of the shortest combination of vectors with these products.
Factors shortest_combination(std::vector<double> products) {
  // The changes are stored in single precision, so this much of each product is noise.
  constexpr double kNoise = 1e-13;
  const auto at = [&](int row, int column) -> double& { return products[row * kChanges + column]; };
  Factors weights;
  weights.fill(1);
  for (int k = 0; k < kChanges; ++k) at(k, k) *= 1 + kNoise;
  for (int pivot = 0; pivot < kChanges; ++pivot) {
    for (int row = 0; row < kChanges; ++row) {
      if (row == pivot) continue;
      const double factor = at(row, pivot) / at(pivot, pivot);
      for (int column = pivot; column < kChanges; ++column)
        at(row, column) -= factor * at(pivot, column);
      weights[row] -= factor * weights[pivot];
    }
  }
  for (int k = 0; k < kChanges; ++k) weights[k] /= at(k, k);
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return weights;
}

double length_of(const Factors& factors, const std::vector<double>& products) {
  double sum = 0;
  for (int k = 0; k < kChanges * kChanges; ++k)
    sum += factors[k / kChanges] * factors[k % kChanges] * products[k];
  return std::sqrt(std::abs(sum));
}

/// A history leaves out the values that are zero.
double value_in(const std::vector<HistoryEntry>& history, const HistoryEntry& like) {
  const auto found = std::ranges::lower_bound(history, like.key, {}, &HistoryEntry::key);
  return found != history.end() && found->key == like.key ? found->value : 0;
}

}  // namespace

int Extrapolator::bytes_per_cell(const Case& setup) {
  return populations_per_cell(setup.model) * int{sizeof(double) + kIntervals * sizeof(float)};
}

bool Extrapolator::sample() {
  const bool is_first = histories_.empty();
  histories_.push_back(solver_.boundary_history());
  last_.resize(solver_.own().cells() * width_);
  if (!is_first) changes_.emplace_back(last_.size());
  parallel_chunks(solver_.own().cells(), [&](Index begin, Index end) {
    PopulationBatch& f = scratch_populations();
    solver_.read(begin, end, f);
    for (Index leaf = begin, k = begin * width_; leaf < end; ++leaf) {
      for (int q = 0; q < width_; ++q, ++k) {
        if (!is_first) changes_.back()[k] = static_cast<float>(f[q][leaf - begin] - last_[k]);
        last_[k] = f[q][leaf - begin];
      }
    }
  });
  if (!is_first) add_products(static_cast<int>(changes_.size()) - 1);
  return changes_.size() == kIntervals;
}

/// Divided by the lattice's weights, the squared populations are an energy that viscosity reduces.
void Extrapolator::add_products(int newest) {
  const std::span<const double> weight = weights(solver_.setup().model.lattice);
  const double unit = kSoundSpeedSquared / square(solver_.setup().model.lattice_velocity);
  const Factors sums =
      integrate_all<3, kChanges>(solver_.own(), [&](Index begin, Index end, auto& columns) {
        std::array<double, kMostPopulations> scaled{};
        for (auto& column : columns) column.fill(0);
        for (Index leaf = begin; leaf < end; ++leaf) {
          for (int q = 0; q < width_; ++q)
            scaled[q] = unit / weight[q] * changes_[newest][leaf * width_ + q];
          for (int k = 0; k <= newest; ++k) {
            columns[k][leaf - begin] = std::inner_product(scaled.begin(), scaled.begin() + width_,
                                                          &changes_[k][leaf * width_], 0.0);
          }
        }
      });
  for (int k = 0; k <= newest; ++k) {
    products_[k * kChanges + newest] = products_[newest * kChanges + k] =
        square(solver_.setup().velocity) * sums[k] / solver_.mesh().fluid_volume();
  }
}

Extrapolator::Jump Extrapolator::best_jump() const {
  Jump jump{.first_change = std::sqrt(products_.front()),
            .last_change = std::sqrt(products_.back())};
  if (jump.last_change == 0) return jump;
  const Factors weights = shortest_combination(products_);
  // The state after interval k is the last state, less the changes of all later intervals.
  std::exclusive_scan(weights.begin(), weights.end(), jump.factors.begin(), 0.0, std::minus());
  jump.next_change = length_of(weights, products_);
  return jump;
}

void Extrapolator::take(const Jump& jump) {
  const double excess = solver_.mean_excess_density();
  parallel_chunks(solver_.own().cells(), [&](Index begin, Index end) {
    for (int interval = 0; interval < kIntervals; ++interval) {
      for (Index k = begin * width_; k < end * width_; ++k)
        last_[k] += jump.factors[interval] * changes_[interval][k];
    }
    PopulationBatch& f = scratch_populations();
    from_rows(&last_[begin * width_], end - begin, width_, f);
    solver_.write(begin, end, f);
  });
  solver_.finish_writing();
  std::vector<HistoryEntry> history = histories_.back();
  for (HistoryEntry& entry : history) {
    for (int k = 0; k < kIntervals; ++k) {
      entry.value +=
          jump.factors[k] * (value_in(histories_[k + 1], entry) - value_in(histories_[k], entry));
    }
  }
  solver_.restore(std::move(history));
  if (!open_patches(solver_.setup()).empty())
    solver_.count_as_let_in(solver_.mean_excess_density() - excess);
}

void Extrapolator::clear() {
  last_ = std::vector<double>();
  changes_.clear();
  histories_.clear();
}

void Extrapolator::serialise(Archive& archive) {
  std::size_t states = histories_.size();
  archive.numbers("extrapolated_states", states);
  if (states > kIntervals) archive.reject("extrapolated_states");
  if (states == 0) return;
  histories_.resize(states);
  last_.resize(solver_.own().cells() * width_);
  changes_.resize(states - 1, std::vector<float>(last_.size()));
  archive.leaves("extrapolated_last", width_, last_);
  for (std::size_t k = 0; k < states; ++k) {
    archive.items(fmt::format("extrapolated_history_{}", k), histories_[k]);
    if (k > 0) archive.leaves(fmt::format("extrapolated_change_{}", k), width_, changes_[k - 1]);
  }
  for (int k = 0; archive.restoring() && k < std::ssize(changes_); ++k) add_products(k);
}

}  // namespace knmesh
