#include "common/tool.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>

#include "base/error.h"
#include "base/parallel.h"
#include "base/ranks.h"
#include "base/text.h"
#include "io/atomic_file.h"
#include "run/signals.h"

namespace knmesh {
namespace {

std::string path_from_standard_input() {
  std::string line;
  if (ranks::is_first()) std::getline(std::cin, line);
  line = ranks::broadcast(line);
  if (line.ends_with('\r')) line.pop_back();
  if (line.empty())
    throw InputError(
        "no path was given on standard input; did the previous command in the pipeline fail?");
  return line;
}

double non_negative(const std::string& flag, std::string_view text, Quantity quantity) {
  std::optional<double> number = parse_number(text);
  if (quantity != Quantity::kNumber && has_unit(text))
    number = parse_quantity(text, quantity, flag);
  if (quantity == Quantity::kNumber && text.ends_with('%')) {
    number = parse_number(trimmed(text.substr(0, text.size() - 1)));
    if (number) number = rounded(*number / 100, 14);
  }
  if (!number || *number < 0)
    throw InputError("{} needs a number that is not negative, not '{}'", flag, text);
  return *number;
}

Index whole(const std::string& flag, const std::string& text, Index least, Index most) {
  const double number = parse_number(text).value_or(-1);
  if (number != std::round(number) || number < static_cast<double>(least) ||
      number > static_cast<double>(most)) {
    throw InputError("{} needs a whole number from {} to {}, not '{}'", flag, least, most, text);
  }
  return static_cast<Index>(number);
}

std::string help_line(const CLI::Option& option) {
  constexpr std::size_t kColumn = 30;
  std::string text = "  " + option.get_name(option.get_positional(), !option.get_positional());
  if (option.get_expected_max() > 0) text += " " + option.get_type_name();
  if (option.get_expected_max() > 1) text += " ...";
  if (option.get_required()) text += " REQUIRED";
  text += text.size() < kColumn ? std::string(kColumn - text.size(), ' ')
                                : '\n' + std::string(kColumn, ' ');
  return text + option.get_description() + '\n';
}

/// The text of --help. CLI11's own layout changes between its versions, while the man pages, the
/// command reference and the shell's completion are all read from this text.
std::string help_text(const CLI::App& app, const std::string& example) {
  std::string usage;
  std::string positionals;
  std::string common;
  std::string own;
  for (const CLI::Option* option : app.get_options()) {
    if (option->get_positional()) {
      const std::string name =
          option->get_name(true) + (option->get_expected_max() > 1 ? "..." : "");
      usage += option->get_required() ? " " + name : " [" + name + "]";
      positionals += help_line(*option);
    } else {
      (option->get_group() == "Common" ? common : own) += help_line(*option);
    }
  }
  return fmt::format(
      "{}\n\nUsage: {} [OPTIONS]{}\n\nPositionals:\n{}\nOptions:\n{}\nCommon:\n{}\nExample:\n  "
      "{}\n",
      app.get_description(), app.get_name(), usage, positionals, own, common, example);
}

}  // namespace

struct Tool::Parser {
  CLI::Option* add(const std::string& name, const std::string& type, const std::string& help,
                   const std::function<void(const std::string&)>& take) {
    return app.add_option_function<std::string>(name, take, help)->type_name(type);
  }

  CLI::App app;
  /// The overrides from `case_option` flags. They are applied after those of --set.
  Overrides named;
};

Tool::Tool(const std::string& name, const std::string& description, const std::string& example)
    : name_(name), parser_(std::make_unique<Parser>()) {
  CLI::App& app = parser_->app;
  app.name(name)->description(description);
  app.formatter_fn(
      [example](const CLI::App* whole_app, const std::string& /*name*/,
                CLI::AppFormatMode /*mode*/) { return help_text(*whole_app, example); });
  app.option_defaults()->group("Common");
  app.set_help_flag("-h,--help", "Print this help");
  app.set_version_flag("--version", fmt::format("{} {}", name, version()), "Print the version");
  app.add_flag("-q,--quiet", quiet_,
               "Print no progress, summaries or warnings on standard error, only errors");
  app.add_flag("--json", json_, "Print the results as one JSON object on standard output");
  parser_->add("--threads", "N",
               "Number of threads (default: all cores, divided among the MPI ranks)",
               [](const std::string& text) {
                 set_thread_count(static_cast<int>(whole("--threads", text, 1, 4096)));
               });
  parser_
      ->add("--set", "SECTION.KEY=VALUE", "Override a key of the case file; may be repeated",
            [this](const std::string& text) { overrides_.push_back(text); })
      ->trigger_on_parse();
  app.option_defaults()->group("Options");
}

Tool::~Tool() = default;

void Tool::input(const std::string& name, std::filesystem::path& path, const std::string& help) {
  const bool is_positional = !name.starts_with('-');
  const char* piped = is_positional ? ", or - to read its path from standard input" : "";
  const auto take = [&path, name](const std::string& text) {
    if (text.empty()) throw InputError("{} needs a file name", name);
    path = text;
  };
  parser_->add(name, "FILE", help + piped, take)->required(is_positional);
  inputs_.push_back(&path);
}

void Tool::more_inputs(const std::string& name, std::vector<std::filesystem::path>& paths,
                       const std::string& help) {
  const auto take = [this, &paths](const std::vector<std::string>& texts) {
    paths.assign(texts.begin(), texts.end());
    for (std::filesystem::path& path : paths) inputs_.push_back(&path);
  };
  parser_->app.add_option_function<std::vector<std::string>>(name, take, help)->type_name("FILE");
}

void Tool::output(std::filesystem::path& path, const std::string& help, bool required) {
  const auto take = [this, &path](const std::string& text) {
    path = text;
    output_ = &path;
  };
  parser_->add("-o,--output", "FILE", help, take)->required(required);
}

void Tool::flag(const std::string& name, bool& value, const std::string& help) {
  parser_->app.add_flag(name, value, help);
}

void Tool::option(const std::string& name, std::string& value, const std::string& type,
                  const std::string& help) {
  parser_->add(name, type, help, [&value](const std::string& text) { value = text; });
}

void Tool::option(const std::string& name, std::optional<double>& value, const std::string& help,
                  Quantity quantity) {
  parser_->add(name, "X", help, [&value, name, quantity](const std::string& text) {
    value = non_negative(name, text, quantity);
  });
}

void Tool::option(const std::string& name, std::optional<Index>& value, const std::string& help) {
  parser_->add(name, "N", help, [&value, name](const std::string& text) {
    value = whole(name, text, 0, 1'000'000'000'000'000);
  });
}

void Tool::case_option(const std::string& name, const std::string& key, const std::string& type,
                       const std::string& help) {
  const auto set = [this, name, key](const std::string& text) {
    if (trimmed(text).empty()) throw InputError("{} needs a value", name);
    parser_->named.push_back(key + "=" + text);
  };
  if (type.empty()) {
    parser_->app.add_flag_callback(
        name, [set] { set("true"); }, help);
  } else {
    parser_->add(name, type, help, set);
  }
}

void Tool::prepare() {
  overrides_.insert(overrides_.end(), parser_->named.begin(), parser_->named.end());
  const bool to_folder = output_ != nullptr && is_folder_ && is_folder_();
  if (to_folder && output_->empty()) throw InputError("the output needs a folder name");
  // Check before waiting on a pipe, so that a bad output is reported before the upstream run ends.
  if (output_ != nullptr && !to_folder) check_output(*output_, {});
  for (std::filesystem::path* input : inputs_) {
    if (*input == "-") {
      *input = path_from_standard_input();
      command_ += "  # - was " + shell_quoted(*input);
    }
  }
  if (to_folder) {
    output_lock_.emplace(*output_, output_->string());
  } else if (output_ != nullptr) {
    claim_output(*output_);
  }
}

void Tool::claim_output(const std::filesystem::path& path) {
  std::vector<std::filesystem::path> paths;
  paths.reserve(inputs_.size());
  for (const std::filesystem::path* input : inputs_) paths.push_back(*input);
  check_output(path, paths);
  if (ranks::is_first() && !dry_) output_lock_.emplace(path, path.string());
}

bool Tool::join_ranks() {
  ranks::start();
  if (ranks::greatest(ranks::broadcast(command_) == command_ ? 0 : 1) > 0) {
    throw InputError(
        "the MPI ranks were given different commands; to run them as independent processes, set "
        "KNMESH_MPI=0");
  }
  if (uses_ranks_) return true;
  const bool first = ranks::is_first();
  ranks::finish();
  return first;
}

int Tool::run(int argc, char** argv, const std::function<ExitCode()>& body) {
  const auto fail = [this](std::string_view message, ExitCode code) {
    ranks::fail(fmt::format("{}: error: {}\n", name_, message), code);
    return code;
  };
  try {
    signals::handle();
    command_ = name_;
    for (int k = 1; k < argc; ++k) command_ += " " + shell_quoted(argv[k]);
    if (!join_ranks()) return kDone;
    parser_->app.parse(argc, argv);
    ranks::require_own_launcher();
    prepare();
    const ExitCode code = body();
    if (std::fflush(stdout) != 0) throw RunError("cannot write to standard output");
    ranks::finish();
    return code;
  } catch (const CLI::Success& request) {
    if (ranks::is_first()) parser_->app.exit(request);
    ranks::finish();
    return kDone;
  } catch (const CLI::ParseError& error) {
    return fail(fmt::format("{} (see --help)", error.what()), kBadInput);
  } catch (const InputError& error) {
    return fail(error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; use fewer cells", kRunFailed);
  } catch (const std::exception& error) {
    return fail(error.what(), kRunFailed);
  }
}

void Tool::warn(const Warnings& warnings) const {
  for (const Warning& warning : warnings) {
    if (std::ranges::count(warnings_, warning) > 0) continue;
    warnings_.push_back(warning);
    note("warning: " + warning.message);
  }
}

Console Tool::console() const {
  return {[this](const std::string& line) { note(line); },
          [this](const Warnings& warnings) { warn(warnings); }};
}

void Tool::note(const std::string& text) const {
  if (!quiet_ && ranks::is_first()) std::cerr << fmt::format("{}: {}\n", name_, text);
}

}  // namespace knmesh
