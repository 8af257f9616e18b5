#pragma once

#include <array>
#include <memory>
#include <string>
#include <string_view>

#include "base/vec.h"

namespace knmesh {

/// The variables that a formula may use.
struct Variables {
  /// One letter for each variable, such as "xyt".
  std::string names;
  /// The offset that is added to a point to give the formula's own coordinates.
  Vec origin{};
  /// The value of the constant U, which is `flow.velocity`.
  double velocity = 1;
};

/// A number, or an expression in x, y, z and t, all in the case's units. Evaluation is not
/// thread-safe, but copies are independent.
class Formula {
 public:
  Formula();
  explicit Formula(double value);
  /// `origin` is the prefix of error messages.
  Formula(std::string text, Variables variables, std::string origin);
  Formula(const Formula& other);
  Formula(Formula&& other) noexcept;
  Formula& operator=(const Formula& other);
  Formula& operator=(Formula&& other) noexcept;
  ~Formula();

  /// Throws an InputError where the value is not finite.
  double operator()(const Vec& point, double time = 0) const;

  [[nodiscard]] bool is_zero() const { return !expression_ && value_ == 0; }
  [[nodiscard]] bool is_constant() const { return !expression_; }
  [[nodiscard]] bool depends_on_time() const;
  [[nodiscard]] bool depends_on_position() const;

 private:
  class Expression;
  double value_ = 0;
  std::unique_ptr<Expression> expression_;
};

using VectorFormula = std::array<Formula, 3>;

Vec evaluate(const VectorFormula& formula, const Vec& point, double time = 0);
bool is_zero(const VectorFormula& formula);
bool depends_on_time(const VectorFormula& formula);

}  // namespace knmesh
