#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/vec.h"
#include "case/waveform.h"

namespace knmesh {

/// Signals have a common period only if it is at most this many times the longest of theirs.
inline constexpr int kMostHarmonic = 12;

/// The variables that a formula may use.
struct Variables {
  /// One letter for each variable, such as "xyt".
  std::string names;
  /// The offset that is added to a point to give the formula's own coordinates.
  Vec origin{};
  /// The value of the constant U, which is `flow.velocity`.
  double velocity = 1;
};

/// A number, an expression in x, y, z and t, or a waveform, all in the case's units. Evaluation is
/// not thread-safe, but copies are independent.
class Formula {
 public:
  Formula();
  explicit Formula(double value);
  explicit Formula(Waveform waveform);
  /// `origin` is the prefix of error messages.
  Formula(std::string text, Variables variables, std::string origin);
  Formula(const Formula& other);
  Formula(Formula&& other) noexcept;
  Formula& operator=(const Formula& other);
  Formula& operator=(Formula&& other) noexcept;
  ~Formula();

  /// Throws an InputError where the value is not finite.
  double operator()(const Vec& point, double time = 0) const;

  [[nodiscard]] bool is_zero() const { return is_constant() && value_ == 0; }
  [[nodiscard]] bool is_constant() const { return !expression_ && !waveform_; }
  [[nodiscard]] bool depends_on_time() const;
  [[nodiscard]] bool depends_on_position() const;
  /// The time after which the values at a point repeat, if they do so from the start.
  [[nodiscard]] std::optional<double> period(const Vec& point) const;

 private:
  class Expression;
  double value_ = 0;
  std::unique_ptr<Expression> expression_;
  std::optional<Waveform> waveform_;
};

using VectorFormula = std::array<Formula, 3>;

Vec evaluate(const VectorFormula& formula, const Vec& point, double time = 0);
bool is_zero(const VectorFormula& formula);
bool depends_on_time(const VectorFormula& formula);

}  // namespace knmesh
