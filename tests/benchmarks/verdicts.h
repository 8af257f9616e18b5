#pragma once

#include <fmt/format.h>

#include <string>

namespace knmesh {

/// Prints figures beside their targets.
class Verdicts {
 public:
  void at_least(const std::string& what, double value, double bound) {
    add(what, value, "least", bound, value >= bound);
  }
  void at_most(const std::string& what, double value, double bound) {
    add(what, value, "most", bound, value <= bound);
  }
  /// For a figure without a target.
  static void show(const std::string& what, double value) {
    fmt::print("{:62}{:8.3g}\n", what, value);
  }
  [[nodiscard]] bool all_met() const { return met_; }

 private:
  void add(const std::string& what, double value, const char* side, double bound, bool good) {
    met_ = met_ && good;
    fmt::print("{:62}{:8.3g}  at {} {:g}: {}\n", what, value, side, bound, good ? "met" : "MISSED");
    std::fflush(stdout);
  }

  bool met_ = true;
};

}  // namespace knmesh
