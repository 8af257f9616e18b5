#include "support/plain_solver.h"

#include <cmath>

#include <algorithm>
#include "case/flow_domain.h"
#include "lattice/velocity_set.h"
#include "mesh/cell_set.h"

namespace knmesh::test {
namespace {

using Cells = std::vector<double>;

struct Macroscopic {
  double density = 0;
  Vec u{};
  Gradient stress{};
  /// The third cumulants that a collision keeps.
  std::array<Gradient, 3> third{};
};

double dot(const Cell& c, const Vec& u) { return c[0] * u[0] + c[1] * u[1] + c[2] * u[2]; }

double weight(const Case& setup, const Cell& c) {
  const int moving = std::abs(c[0]) + std::abs(c[1]) + std::abs(c[2]);
  if (setup.model.lattice == Lattice::kD3Q19) return 1.0 / std::array{3, 18, 36}[moving];
  return std::pow(1.0 / 6, moving) * std::pow(2.0 / 3, setup.dimension - moving);
}

double bgk_equilibrium(const Case& setup, const Cell& c, const Macroscopic& m) {
  const double uu = square(m.u[0]) + square(m.u[1]) + square(m.u[2]);
  return weight(setup, c) * (m.density + 3 * dot(c, m.u) + 4.5 * square(dot(c, m.u)) - 1.5 * uu);
}

Macroscopic measure(const Case& setup, const Cells& f) {
  const auto c = velocities(setup.model.lattice);
  Macroscopic m;
  for (std::size_t q = 0; q < f.size(); ++q) {
    m.density += f[q];
    for (int a = 0; a < 3; ++a) m.u[a] += c[q][a] * f[q];
  }
  for (std::size_t q = 0; q < f.size(); ++q) {
    const double departure = f[q] - bgk_equilibrium(setup, c[q], m);
    for (int k = 0; k < 9; ++k) m.stress[k / 3][k % 3] += c[q][k / 3] * c[q][k % 3] * departure;
  }
  if (setup.model.is_robust()) {
    const double trace = m.stress[0][0] + m.stress[1][1] + m.stress[2][2];
    for (int a = 0; a < setup.dimension; ++a) m.stress[a][a] -= trace / setup.dimension;
  }
  return m;
}

/// The Hermite coefficient with these axes as indices: the product of the velocities, plus the
/// same with each pair of them replaced by the stress, and each triple by its cumulant.
double coefficient(const std::vector<int>& axes, const Macroscopic& m, double kept) {
  if (axes.empty()) return m.density;
  const auto product_without = [&](std::size_t first, std::size_t second, std::size_t third = 9) {
    double product = 1;
    for (std::size_t k = 0; k < axes.size(); ++k)
      product *= k == first || k == second || k == third ? 1 : m.u[axes[k]];
    return product;
  };
  double sum = product_without(axes.size(), axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      sum += kept * m.stress[axes[i]][axes[j]] * product_without(i, j);
      for (std::size_t k = 0; k < j; ++k)
        sum += m.third[axes[i]][axes[j]][axes[k]] * product_without(i, j, k);
    }
  }
  return sum;
}

/// The population of the full tensor-product lattice on `axes`, summed over the other axes.
double hermite_sum(const Cell& c, const std::vector<int>& axes, const Macroscopic& m, double kept) {
  double sum = 0;
  for (int orders = 0; orders < std::pow(3, axes.size()); ++orders) {
    std::vector<int> indices;
    double term = 1;
    int left = orders;
    for (const int axis : axes) {
      const int order = left % 3;
      left /= 3;
      indices.insert(indices.end(), order, axis);
      term *= (c[axis] == 0 ? 2.0 / 3 : 1.0 / 6) *
              std::array{1.0, 3.0 * c[axis], 4.5 * (c[axis] * c[axis] - 1.0 / 3)}[order];
    }
    sum += term * coefficient(indices, m, kept);
  }
  return sum;
}

double regularised(const Case& setup, const Cell& c, const Macroscopic& m, double kept) {
  const auto sum = [&](const std::vector<int>& axes) { return hermite_sum(c, axes, m, kept); };
  if (setup.model.lattice == Lattice::kD2Q9) return sum({0, 1});
  if (setup.model.lattice == Lattice::kD3Q27) return sum({0, 1, 2});
  // D3Q19 is the distribution without corners that has the three plane marginals.
  double f = c == Cell{} ? m.density : 0;
  for (int a = 0; a < 3; ++a) {
    const int b = (a + 1) % 3;
    const int d = (a + 2) % 3;
    if (c[a] == 0) f += sum({b, d});
    if (c[b] == 0 && c[d] == 0) f -= sum({a});
  }
  return f;
}

/// Relaxes the third central moments of the populations, without the part of their density.
void relax_third_cumulants(const Case& setup, const Cells& f, double tau, Macroscopic& m) {
  const auto c = velocities(setup.model.lattice);
  const auto central = [&](int i, int j, int k) {
    double sum = 0;
    for (std::size_t q = 0; q < f.size(); ++q)
      sum += (f[q] - (m.density - 1) * weight(setup, c[q])) * (c[q][i] - m.u[i]) *
             (c[q][j] - m.u[j]) * (c[q][k] - m.u[k]);
    return sum;
  };
  const auto relaxed = [&](double value, double slope) {
    if (setup.model.collision == Collision::kLaminar) {
      return std::clamp(value, -0.01, 0.01) *
             (1 - std::min(std::max(2 - 1 / tau, 0.75 * norm(m.u)), 1.0));
    }
    const double rate = std::min(slope * (2 - 1 / tau), 1.0);
    return value * (1 - rate - (1 - rate) * std::abs(value) / (0.01 + std::abs(value)));
  };
  const auto put = [&](std::array<int, 3> axes, double value) {
    std::ranges::sort(axes);
    do {
      m.third[axes[0]][axes[1]][axes[2]] = value;
    } while (std::ranges::next_permutation(axes).found);
  };
  if (setup.dimension == 2) {
    for (const int a : {0, 1}) put({a, 1 - a, 1 - a}, relaxed(central(a, 1 - a, 1 - a), 5));
    return;
  }
  for (int a = 0; a < 3; ++a) {
    const int b = (a + 1) % 3;
    const int d = (a + 2) % 3;
    const double sum = relaxed(central(a, b, b) + central(a, d, d), 5);
    const double difference = relaxed(central(a, b, b) - central(a, d, d), 1);
    put({a, b, b}, (sum + difference) / 2);
    put({a, d, d}, (sum - difference) / 2);
  }
  put({0, 1, 2}, relaxed(central(0, 1, 2), 1.5));
}

Cells collide(const Case& setup, const Grid& grid, Cells f) {
  const auto c = velocities(setup.model.lattice);
  Macroscopic m = measure(setup, f);
  double norm = 0;
  for (int k = 0; k < 9; ++k) norm += square(m.stress[k / 3][k % 3]);
  const double base =
      0.5 + 3 * setup.model.lattice_velocity * setup.length / grid.spacing / setup.reynolds();
  double tau = base;
  for (int pass = 0; pass < 50; ++pass) {
    const double strain = std::sqrt(2 * norm) * 1.5 / tau;
    // The strain rate is -1.5 / tau times the stress.
    const double determinant =
        std::pow(-1.5 / tau, 3) * knmesh::dot(m.stress[0], cross(m.stress[1], m.stress[2]));
    tau = base + 3 * square(setup.model.smagorinsky) * strain;
    if (determinant < 0) tau -= 3 * setup.model.qr * determinant / (square(strain) / 4);
  }
  if (setup.model.has_cumulants()) relax_third_cumulants(setup, f, tau, m);
  const double odd_tau =
      setup.model.collision == Collision::kTrt ? 0.5 + 3.0 / 16 / (tau - 0.5) : tau;
  Cells departure;
  for (std::size_t q = 0; q < f.size(); ++q)
    departure.push_back(f[q] - bgk_equilibrium(setup, c[q], m));
  for (std::size_t q = 0; q < f.size(); ++q) {
    const double opposite = departure[f.size() - 1 - q];
    f[q] = setup.model.is_robust() ? regularised(setup, c[q], m, 1 - 1 / tau)
                                   : f[q] - (departure[q] + opposite) / (2 * tau) -
                                         (departure[q] - opposite) / (2 * odd_tau);
  }
  return f;
}

/// In lattice units, where the link from `cell` along `c` meets the wall.
Vec lid_velocity(const Case& setup, const Grid& grid, const Cell& cell, const Cell& c) {
  const FaceSet faces = grid.faces_beyond(grid.wrapped(shifted(cell, c)));
  if (!faces[3]) return {};
  Vec point = grid.centre(cell);
  for (int a = 0; a < 3; ++a) point[a] += c[a] * grid.spacing / 2;
  Vec u = evaluate(setup.faces[3].velocity, point);
  for (int a = 0; a < 3; ++a) {
    const bool blocked = faces[2 * a] || faces[2 * a + 1];
    u[a] *= blocked ? 0
                    : setup.model.lattice_velocity / setup.velocity /
                          static_cast<double>(faces.count());
  }
  return u;
}

}  // namespace

std::vector<double> plain_step(const Case& setup, const Grid& grid,
                               const std::vector<double>& populations) {
  const auto c = velocities(setup.model.lattice);
  const std::size_t count = c.size();
  const auto first_of = [&](const Cell& x) {
    return count * (x[0] + grid.cells[0] * (x[1] + grid.cells[1] * x[2]));
  };
  std::vector<double> next(populations.size());
  CellSet::all(grid).for_each([&](const Cell& cell) {
    Cells f(count);
    for (std::size_t q = 0; q < count; ++q)
      f[q] = populations[first_of(cell) + q] + weight(setup, c[q]);
    f = collide(setup, grid, f);
    for (std::size_t q = 0; q < count; ++q) {
      const double w = weight(setup, c[q]);
      const Cell end = grid.wrapped(shifted(cell, c[q]));
      if (grid.faces_beyond(end).none()) {
        next[first_of(end) + q] += f[q] - w;
      } else {
        const std::size_t back = first_of(cell) + count - 1 - q;
        next[back] += f[q] - w - 6 * w * dot(c[q], lid_velocity(setup, grid, cell, c[q]));
        const bool damped = setup.model.collision != Collision::kBgk && moving_faces(setup)[3] &&
                            cell[1] >= grid.cells[1] - 3;
        const double held = damped ? (next[back] - populations[back]) / 8 : 0;
        next[back] -= held;
        next[first_of(cell) + count / 2] += held;
      }
    }
  });
  return next;
}

}  // namespace knmesh::test
