#include "gridstudy/sweep.h"

#include <set>

#include "base/error.h"
#include "base/ranks.h"
#include "base/text.h"
#include "gridstudy/descriptions.h"
#include "gridstudy/record_file.h"
#include "io/atomic_file.h"
#include "io/free_name.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostPoints = 200;

/// Splits a list at the commas that are not within brackets.
std::vector<std::string> list_items(std::string_view text) {
  std::vector<std::string> items(1);
  int depth = 0;
  for (const char letter : text) {
    if (std::string_view("[{(").find(letter) != std::string_view::npos) ++depth;
    if (std::string_view("]})").find(letter) != std::string_view::npos) --depth;
    if (letter == ',' && depth == 0) {
      items.emplace_back();
    } else {
      items.back() += letter;
    }
  }
  for (std::string& item : items) item = std::string(trimmed(item));
  return items;
}

/// A bare number beside one with a unit would be taken for SI, which is hardly what is meant.
void share_unit(std::vector<std::string>& values) {
  if (std::ranges::none_of(values, has_unit)) return;
  const auto is_bare = [](const std::string& value) {
    return parse_number(value).value_or(0) != 0;
  };
  if (std::ranges::none_of(values, is_bare)) return;
  if (std::ranges::count_if(values, has_unit) > 1 || !has_unit(values.back()))
    throw InputError("--sweep: give a unit with every value, or after the last one alone");
  const std::string unit = unit_in(values.back());
  for (std::string& value : values) {
    if (parse_number(value)) value += " " + unit;
  }
}

Quantity quantity_of(const Sweep& sweep) {
  return quantity_of_key(lower_case(sweep.key.substr(sweep.key.rfind('.') + 1)));
}

SweepPoint point_of(const Sweep& sweep, std::size_t number) {
  const Case& setup = sweep.problems[number].setup;
  const std::string& text = sweep.values[number];
  SweepPoint point{text, parse_number(text), setup.reynolds(), conditions_of(setup)};
  if (quantity_of(sweep) == Quantity::kKinematicViscosity) {
    point.number = setup.viscosity;
  } else if (has_unit(text) && !text.ends_with(kConvectiveUnit) &&
             quantity_of(sweep) != Quantity::kNumber) {
    point.number = parse_quantity(text, quantity_of(sweep), "--sweep", setup.dimension);
  }
  point.study.fingerprint = sweep.problems[number].fingerprint;
  return point;
}

/// Such as "angle=4", with nothing that a file's name cannot hold.
std::string file_name_of(const Sweep& sweep, std::size_t number) {
  std::string name(truncated(sweep.key + "=" + replaced(sweep.values[number], " ", ""), 100));
  std::ranges::replace_if(
      name,
      [](unsigned char letter) {
        return std::isalnum(letter) == 0 &&
               std::string_view("=+-.").find(static_cast<char>(letter)) == std::string_view::npos;
      },
      '_');
  return name;
}

/// Runs a function on the first rank, and gives all ranks the path that it returns.
fs::path agreed_path(const std::function<fs::path()>& choose) {
  return ranks::broadcast(ranks::is_first() ? choose().string() : std::string());
}

}  // namespace

Sweep::Sweep(std::string_view text) : key(trimmed(text.substr(0, text.find('=')))) {
  if (text.find('=') != std::string_view::npos)
    values = list_items(text.substr(text.find('=') + 1));
  if (key.empty() || values.empty() || std::ranges::count(values, "") > 0)
    throw InputError("--sweep {}: expected a key and its values, as in angle=0,4,8", text);
  if (values.size() > kMostPoints)
    throw InputError("--sweep has {} values; the limit is {}", values.size(), kMostPoints);
  constexpr std::array<std::string_view, 4> kShortKeys{"angle", "yaw", "speed", "reynolds"};
  if (key.find('.') == std::string::npos)
    key = kShortKeys[choose(key, kShortKeys, "the key of --sweep, if it is not a SECTION.KEY,")];
  share_unit(values);
}

std::string Sweep::change(const std::string& value) const {
  return fmt::format("{}{}={}", key.find('.') == std::string::npos ? "flow." : "", key, value);
}

std::optional<SweepRecord> own_sweep(const fs::path& path, const Sweep& sweep) {
  try {
    SweepRecord record = parse_sweep_record(Reader(path).sweep_text().value_or(""), path.string());
    for (const SweepPoint& point : record.points) {
      if (record.key == sweep.key &&
          std::ranges::count(sweep.problems, point.study.fingerprint, &Problem::fingerprint) > 0)
        return record;
    }
    return {};
  } catch (const InputError&) {
    return {};
  }
}

SweepRecord run_sweep(const Sweep& sweep, const StudySettings& settings, const Console& console) {
  const std::size_t count = sweep.values.size();
  std::set<double> fingerprints;
  for (std::size_t k = 0; k < count; ++k) {
    if (!fingerprints.insert(sweep.problems[k].fingerprint).second)
      throw InputError("--sweep: {} gives the same case as an earlier value", sweep.values[k]);
  }
  if (settings.resume && fs::exists(settings.output) && !own_sweep(settings.output, sweep)) {
    throw InputError(
        "cannot resume from {}: it is not a result of this sweep; omit --resume to replace it",
        settings.output.string());
  }
  const fs::path folder = agreed_path([&] {
    fs::path path = own_or_free_name(fs::path(settings.output).replace_extension(".points"),
                                     [](const fs::path& name) { return fs::is_directory(name); });
    make_folder(path);
    return path;
  });
  const Quantity quantity = quantity_of(sweep);
  SweepRecord record{settings.command, sweep.key,
                     quantity == Quantity::kAngle ? std::string(unit_of(quantity))
                                                  : sweep.problems[0].setup.units().of(quantity)};
  std::optional<Neighbour> neighbour;
  for (std::size_t k = 0; k < count; ++k) {
    const Problem& problem = sweep.problems[k];
    SweepPoint& point = record.points.emplace_back(point_of(sweep, k));
    const std::string name = file_name_of(sweep, k);
    StudySettings own = settings;
    own.output = agreed_path([&] { return default_output(problem, folder / (name + ".h5")); });
    if (!settings.keep.empty()) own.keep = settings.keep / own.output.stem();
    own.neighbour = neighbour;
    // A point may take up to twice its share of the time, since most need less.
    const double left = settings.most_seconds - ranks::greatest(settings.clock.seconds());
    own.clock = Stopwatch();
    own.most_seconds = std::max(left, 0.0) * 2 / static_cast<double>(count - k + 1);
    console.note(fmt::format("point {} of {}: {} = {}", k + 1, count, sweep.key, point.text));
    try {
      point.study = run_study(problem, own, console);
    } catch (const DivergenceError& error) {
      if (!neighbour && k + 1 == count) throw;
      point.failure = error.what();
      console.note(
          fmt::format("the study at {} = {} failed: {}", sweep.key, point.text, point.failure));
      continue;
    }
    point.file = (folder.filename() / own.output.filename()).string();
    neighbour = {own.output, point.study};
    record.shown = static_cast<int>(k);
  }
  if (ranks::is_first())
    write_with_record(neighbour.value_or(Neighbour()).result, kSweepPath, json_text(record),
                      settings.output);
  ranks::barrier();
  return record;
}

}  // namespace knmesh
