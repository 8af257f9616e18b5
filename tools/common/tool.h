#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/warning.h"
#include "io/case/case_file.h"
#include "io/format.h"
#include "io/output_lock.h"

namespace knmesh {

enum ExitCode { kDone = 0, kToleranceMissed = 1, kBadInput = 2, kRunFailed = 3 };

/// What all commands share: the common flags, paths from standard input, the guard on outputs, and
/// the one place where exceptions become a message and an exit code.
class Tool {
 public:
  Tool(const std::string& name, const std::string& description, const std::string& example);
  Tool(const Tool&) = delete;
  Tool& operator=(const Tool&) = delete;
  ~Tool();

  // Each declaration fills its variable before the body runs.

  /// A file to read. A name that begins with '-' is an optional flag; any other is a required
  /// positional argument.
  void input(const std::string& name, std::filesystem::path& path, const std::string& help);
  /// Further files after a positional argument.
  void more_inputs(const std::string& name, std::vector<std::filesystem::path>& paths,
                   const std::string& help);
  void output(std::filesystem::path& path, const std::string& help, bool required = true);
  /// If `is_folder()` holds after parsing, the output is a folder that the body creates or fills.
  void output_is_folder_if(std::function<bool()> is_folder) { is_folder_ = std::move(is_folder); }
  void flag(const std::string& name, bool& value, const std::string& help);
  void option(const std::string& name, std::string& value, const std::string& type,
              const std::string& help);
  /// These options take a number that is not negative.
  /// A `quantity` may also have a unit, and a plain number may be a percentage.
  void option(const std::string& name, std::optional<double>& value, const std::string& help,
              Quantity quantity = Quantity::kNumber);
  void option(const std::string& name, std::optional<Index>& value, const std::string& help);
  /// Short for `--set key=VALUE`, or for `--set key=true` if `type` is empty.
  void case_option(const std::string& name, const std::string& key, const std::string& type,
                   const std::string& help);

  /// Makes the body run on all MPI ranks. By default it runs only on the first.
  void use_ranks() { uses_ranks_ = true; }
  /// Declares a flag that makes the tool write nothing, so that it does not lock its output.
  void dry_run_flag(const std::string& name, const std::string& help) { flag(name, dry_, help); }

  /// Parses the command line and calls the body. Returns the exit code.
  int run(int argc, char** argv, const std::function<ExitCode()>& body);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Overrides& overrides() const { return overrides_; }
  [[nodiscard]] bool quiet() const { return quiet_; }
  [[nodiscard]] bool is_dry() const { return dry_; }
  [[nodiscard]] bool json() const { return json_; }

  /// The command line as it was typed.
  [[nodiscard]] const std::string& command() const { return command_; }
  [[nodiscard]] History history(const std::vector<History>& inputs = {}) const {
    return joined_history(inputs, command_);
  }

  /// Checks and locks an output that the tool has named itself.
  void claim_output(const std::filesystem::path& path);

  /// Prints a line on standard error from the first rank, unless --quiet is given.
  void note(const std::string& text) const;
  /// Prints each warning that has not been given yet, and keeps it for `--json`.
  void warn(const Warnings& warnings) const;
  /// Wraps `note` and `warn` for the library.
  [[nodiscard]] Console console() const;
  [[nodiscard]] const Warnings& warnings() const { return warnings_; }

 private:
  struct Parser;

  void prepare();
  /// Returns whether this process has work to do.
  bool join_ranks();

  std::string name_;
  std::unique_ptr<Parser> parser_;
  std::vector<std::filesystem::path*> inputs_;
  std::filesystem::path* output_ = nullptr;
  std::function<bool()> is_folder_;
  std::optional<OutputLock> output_lock_;
  mutable Warnings warnings_;
  Overrides overrides_;
  std::string command_;
  bool quiet_ = false;
  bool json_ = false;
  bool dry_ = false;
  bool uses_ranks_ = false;
};

}  // namespace knmesh
