#include "case/formula.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "base/algebra.h"
#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"

namespace knmesh {

/// muParser's own limit.
constexpr std::size_t kLongestFormula = 19'999;

class Formula::Expression {
 public:
  Expression(std::string text, Variables variables, std::string origin)
      : text_(std::move(text)), variables_(std::move(variables)), origin_(std::move(origin)) {
    if (text_.size() > kLongestFormula)
      throw InputError("{}: the formula has {} characters; the limit is {}", origin_, text_.size(),
                       kLongestFormula);
    try {
      parser_.DefineConst("pi", std::numbers::pi);
      parser_.DefineConst("u", variables_.velocity);
      for (const char name : variables_.names) {
        parser_.DefineVar(std::string(1, name), &values_[std::string_view("xyzt").find(name)]);
      }
      parser_.SetExpr(lower_case(with_plain_signs(text_)));
      parser_.Eval();
      if (parser_.GetNumResults() != 1) reject("it has a stray comma; write decimals as 0.5");
      if (assigns()) reject("'=' is an assignment; use '==' to compare");
      if (chains_comparisons())
        reject("comparisons cannot be chained; write a<x<b as (a<x && x<b)");
      const mu::varmap_type& used = parser_.GetUsedVar();
      used_ = {used.contains("x"), used.contains("y"), used.contains("z"), used.contains("t")};
    } catch (const mu::ParserError& error) {
      reject(fmt::format("{} (the variables here are {})", error.GetMsg(),
                         fmt::join(variables_.names, ", ")));
    }
  }
  Expression(const Expression& other) : Expression(other.text_, other.variables_, other.origin_) {}
  Expression& operator=(const Expression&) = delete;
  ~Expression() = default;

  double evaluate(const Vec& point, double time) {
    const Vec place = point + variables_.origin;
    const std::array<double, 4> values{place[0], place[1], place[2], time};
    bool same = std::isfinite(last_);
    for (int k = 0; k < 4; ++k) same = same && (!used_[k] || values[k] == values_[k]);
    if (same) return last_;
    values_ = values;
    const double value = last_ = parser_.Eval();
    if (!std::isfinite(value)) {
      const int dimension = variables_.names.find('z') == std::string::npos ? 2 : 3;
      reject(fmt::format("it gives {} at {}{}", value, format_point(place, dimension, norm(point)),
                         timed() ? fmt::format(", t = {:.4g}", time) : ""));
    }
    return value;
  }

  /// The periods of the expression's terms in sin, cos and rint, if their arguments rise evenly.
  [[nodiscard]] std::vector<double> term_periods(const Vec& point) const {
    // The arguments of the calls in one evaluation, in periods.
    static thread_local std::vector<double> phases;
    constexpr double kTurn = 2 * std::numbers::pi;
    Expression copy(*this);
    copy.parser_.DefineFun(
        "sin", +[](double a) { return phases.push_back(a / kTurn), std::sin(a); });
    copy.parser_.DefineFun(
        "cos", +[](double a) { return phases.push_back(a / kTurn), std::cos(a); });
    copy.parser_.DefineFun(
        "rint", +[](double a) { return phases.push_back(a), std::floor(a + 0.5); });
    const auto phases_at = [&](double time) {
      phases.clear();
      copy.evaluate(point, time);
      return phases;
    };
    // The first evaluation also computes the constant terms. A condition may skip some calls.
    constexpr double kStep = 1.0 / 1024;
    phases_at(2 * kStep);
    const std::vector<double> before = phases_at(0);
    const std::vector<double> after = phases_at(kStep);
    std::vector<double> periods;
    for (std::size_t k = 0; k < std::min(before.size(), after.size()); ++k) {
      if (after[k] != before[k]) periods.push_back(kStep / std::abs(after[k] - before[k]));
    }
    return periods;
  }

  [[nodiscard]] bool constant() const { return used_ == std::array<bool, 4>{}; }
  [[nodiscard]] bool timed() const { return used_[3]; }
  [[nodiscard]] bool placed() const { return used_[0] || used_[1] || used_[2]; }

 private:
  [[noreturn]] void reject(std::string_view reason) const {
    throw InputError("{}: bad formula \"{}\": {}", origin_, text_, reason);
  }

  [[nodiscard]] bool assigns() const {
    for (std::size_t i = 1; i < text_.size(); ++i) {
      const bool compares =
          std::string_view("<>=!").find(text_[i - 1]) != std::string::npos || text_[i + 1] == '=';
      if (text_[i] == '=' && !compares) return true;
    }
    return false;
  }

  /// muParser would compare the 0 or 1 of the first comparison with the last operand.
  [[nodiscard]] bool chains_comparisons() const {
    // For each open parenthesis, this says whether the current operand has a comparison.
    std::vector<bool> compared{false};
    for (std::size_t i = 0; i < text_.size(); ++i) {
      const char letter = text_[i];
      if (letter == '(') compared.push_back(false);
      if (letter == ')' && compared.size() > 1) compared.pop_back();
      if (std::string_view("&|?:,").find(letter) != std::string::npos) compared.back() = false;
      if (std::string_view("<>=!").find(letter) == std::string::npos) continue;
      if (compared.back()) return true;
      compared.back() = true;
      if (text_[i + 1] == '=') ++i;
    }
    return false;
  }

  std::string text_;
  Variables variables_;
  std::string origin_;
  std::array<double, 4> values_{};
  mu::Parser parser_;
  std::array<bool, 4> used_{};
  /// The cached result for `values_`. Along a wall, a formula's variables often stay the same.
  double last_ = NAN;
};

Formula::Formula() = default;

Formula::Formula(double value) : value_(value) {}

Formula::Formula(Waveform waveform) : waveform_(std::move(waveform)) {}

Formula::Formula(std::string text, Variables variables, std::string origin)
    : expression_(
          std::make_unique<Expression>(std::move(text), std::move(variables), std::move(origin))) {
  if (expression_->constant()) {
    value_ = expression_->evaluate({}, 0);
    expression_.reset();
  }
}

Formula::Formula(const Formula& other)
    : value_(other.value_),
      expression_(other.expression_ ? std::make_unique<Expression>(*other.expression_) : nullptr),
      waveform_(other.waveform_) {}

Formula::Formula(Formula&& other) noexcept = default;

Formula& Formula::operator=(const Formula& other) {
  if (this != &other) *this = Formula(other);
  return *this;
}

Formula& Formula::operator=(Formula&& other) noexcept = default;

Formula::~Formula() = default;

double Formula::operator()(const Vec& point, double time) const {
  if (waveform_) return (*waveform_)(time);
  return expression_ ? expression_->evaluate(point, time) : value_;
}

bool Formula::depends_on_time() const { return waveform_ || (expression_ && expression_->timed()); }

bool Formula::depends_on_position() const { return expression_ && expression_->placed(); }

std::optional<double> Formula::period(const Vec& point) const {
  if (waveform_) return waveform_->period();
  if (!depends_on_time()) return {};
  const auto repeats = [&](double period) {
    constexpr int kInstants = 64;
    std::vector<double> values;
    double change = 0;
    for (int k = 0; k < kInstants; ++k) {
      // An irrational stride meets every phase of every harmonic.
      const double time = std::fmod((k + 1) * std::numbers::phi, 1.0) * period;
      values.push_back((*this)(point, time));
      for (const double later : {1.0, 100.0})
        change = std::max(change, std::abs((*this)(point, time + later * period) - values.back()));
    }
    return change < 1e-4 * (std::ranges::max(values) - std::ranges::min(values));
  };
  try {
    const std::vector<double> terms = expression_->term_periods(point);
    // The square of a sine has half of its period.
    for (int halves = 1; !terms.empty() && halves <= 2 * kMostHarmonic; ++halves) {
      const double period = rounded(halves * std::ranges::max(terms) / 2, 10);
      if (repeats(period)) return period;
    }
  } catch (const InputError&) {
    return {};  // The run may never need the formula at this point or time.
  }
  return {};
}

Vec evaluate(const VectorFormula& formula, const Vec& point, double time) {
  return {formula[0](point, time), formula[1](point, time), formula[2](point, time)};
}

bool is_zero(const VectorFormula& formula) {
  return std::ranges::all_of(formula, &Formula::is_zero);
}

bool depends_on_time(const VectorFormula& formula) {
  return std::ranges::any_of(formula, &Formula::depends_on_time);
}

}  // namespace knmesh
