#include "io/case/keys.h"

#include <numeric>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "io/case/waveform_file.h"

namespace knmesh {
namespace {

constexpr int kFewestWaveformRows = 4;

double size_of_unit(const std::string& unit, Quantity quantity, const std::string& what,
                    int dimension) {
  const std::string one = "1 " + unit;
  return parse_quantity(has_unit(one) ? one : unit, quantity, what, dimension);
}

toml::array array_of(const std::vector<double>& numbers) {
  toml::array list;
  for (const double number : numbers) list.push_back(number);
  return list;
}

/// Replaces the name of a waveform's file with its rows.
class WaveformLoader {
 public:
  WaveformLoader(std::string origin, int dimension, bool has_units)
      : origin_(std::move(origin)), dimension_(dimension), has_units_(has_units) {}

  void visit(toml::node& node, const std::string& path) const {
    if (toml::array* list = node.as_array()) {
      for (toml::node& entry : *list) visit(entry, path);
    }
    toml::table* table = node.as_table();
    if (table == nullptr) return;
    const Quantity quantity = quantity_of_key(path.substr(path.rfind('.') + 1));
    if (quantity != Quantity::kNumber && table->contains("file"))
      return load(*table, path, quantity);
    for (auto&& [key, inner] : *table)
      visit(inner, (path.empty() ? "" : path + ".") + std::string(key));
  }

 private:
  /// Makes the unit of a file's header that of the case's `key`, or checks that they agree.
  void adopt(toml::table& table, const Section& keys, const char* key, const std::string& unit,
             Quantity quantity, const std::string& name) const {
    if (unit.empty()) return;
    const std::string what = fmt::format("the unit in the header of {}", name);
    const std::optional<std::string> given = keys.text(key);
    if (given && !is_quantity("1 " + unit, quantity)) return;
    if (!given && !has_units_ && unit == unit_of(quantity, dimension_)) return;
    const double size = size_of_unit(unit, quantity, what, dimension_);
    if (given) {
      if (size == size_of_unit(*given, quantity, keys.subject(key), dimension_)) return;
      keys.reject(key, fmt::format("is {}, but {} is {}", *given, what, unit));
    }
    if (has_units_) {
      table.insert(key, unit);
    } else if (size != 1) {
      keys.reject(
          fmt::format("is in a case without units, but {} is {}; add {} = \"{}\" if the "
                      "case is in SI units",
                      what, unit, key, unit));
    }
  }

  void load(toml::table& table, const std::string& path, Quantity quantity) const {
    const Section keys(&table, path, origin_, dimension_);
    keys.allow({"file", "column", "unit", "time_unit", "period", "scale"});
    const std::filesystem::path file =
        file_in(std::filesystem::path(origin_).parent_path(), keys.text("file").value_or(""));
    std::optional<std::string> column;
    if (keys.has("column")) {
      column = keys.has_text("column")
                   ? keys.text("column")
                   : std::to_string(keys.whole("column", 1, 10'000).value_or(0));
    }
    WaveformTable rows = parse_waveform(read_text_file(file), file.string(), quantity, column);
    if (std::ssize(rows.times) < kFewestWaveformRows) {
      throw InputError("{} has {} rows, but a waveform needs at least {}", file.string(),
                       rows.times.size(), kFewestWaveformRows);
    }
    adopt(table, keys, "unit", rows.unit, quantity, file.string());
    adopt(table, keys, "time_unit", rows.time_unit, Quantity::kTime, file.string());
    if (lower_case(file.extension().string()) == ".flow" && quantity == Quantity::kFlowRate) {
      if (has_units_ && !keys.has("unit"))
        keys.reject("needs the unit of its .flow file, which is mostly unit = \"ml/s\"");
      // SimVascular counts the flow out of the vessel.
      if (std::accumulate(rows.values.begin(), rows.values.end(), 0.0) < 0) {
        for (double& value : rows.values) value = -value;
      }
    }
    table.erase("file");
    table.erase("column");
    table.insert("times", array_of(rows.times));
    table.insert("values", array_of(rows.values));
  }

  std::string origin_;
  int dimension_;
  bool has_units_;
};

/// A table either ends with its first value again, or one row short of that.
double period_of_rows(const Section& keys, const std::vector<double>& times,
                      const std::vector<double>& values) {
  const double span = times.back() - times.front();
  const double gap = std::abs(values.back() - values.front());
  double largest = 0;
  for (std::size_t k = 1; k < values.size(); ++k)
    largest = std::max(largest, std::abs(values[k] - values[k - 1]));
  // Measured cycles differ by a few percent.
  const double range = std::ranges::max(values) - std::ranges::min(values);
  if (gap > std::max(2 * largest, 0.05 * range)) {
    keys.reject(fmt::format(
        "begins at {:g} and ends at {:g}, so it is not one whole cycle; complete the table, or "
        "give its period",
        values.front(), values.back()));
  }
  const double beside =
      std::abs(values[1] - values[0]) + std::abs(values.back() - values.end()[-2]);
  return gap <= beside / 4 ? span : span + span / static_cast<double>(times.size() - 1);
}

}  // namespace

void load_waveforms(toml::table& table, const std::string& origin, int dimension, bool has_units) {
  WaveformLoader(origin, dimension, has_units).visit(table, "");
}

Formula read_waveform(const Section& keys, Quantity quantity, int dimension) {
  keys.allow({"file", "times", "values", "unit", "time_unit", "period", "scale"});
  if (!keys.has("times")) keys.require("file");
  std::vector<double> times = keys.numbers("times");
  std::vector<double> values = keys.numbers("values");
  if (times.size() != values.size() || std::ssize(times) < kFewestWaveformRows)
    keys.reject(fmt::format("needs as many values as times, and at least {}", kFewestWaveformRows));
  if (std::ranges::adjacent_find(times, std::greater_equal()) != times.end())
    keys.reject("times", "must increase");
  const auto size_of = [&](const char* key, Quantity measured) {
    const std::optional<std::string> unit = keys.text(key);
    return unit ? size_of_unit(*unit, measured, keys.subject(key), dimension) : 1;
  };
  const double second = size_of("time_unit", Quantity::kTime);
  for (double& time : times) time *= second;
  const double span = times.back() - times.front();
  const double period = keys.has("period") ? keys.positive("period").value_or(0)
                                           : period_of_rows(keys, times, values);
  if (period < (1 - 1e-9) * span)
    keys.reject("period", fmt::format("is {:g}, but the times span {:g}", period, span));
  if (period <= (1 + 1e-9) * span) {
    values.front() = (values.front() + values.back()) / 2;
    values.pop_back();
    times.pop_back();
  }
  const double factor = size_of("unit", quantity) * keys.number("scale").value_or(1);
  for (double& value : values) value *= factor;
  if (std::ranges::max(values) == std::ranges::min(values)) return Formula(values[0]);
  return Formula(Waveform(times, values, rounded(period, 12)));
}

}  // namespace knmesh
