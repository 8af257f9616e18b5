#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace knmesh {

/// The absolute path of an output, with symbolic links resolved.
std::filesystem::path resolved_output(const std::filesystem::path& path);

/// Throws an InputError unless `output` can be written and is none of `inputs`. Tools call it
/// first, so that a long run does not end on a bad path.
void check_output(const std::filesystem::path& output,
                  const std::vector<std::filesystem::path>& inputs);

/// Makes a folder for outputs unless it exists, or throws an InputError. Its parent must exist.
void make_folder(const std::filesystem::path& folder);

/// Writes a whole file atomically.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws the RunError for a failed write, with the reason that `errno` gives.
[[noreturn]] void fail_to_write(const std::filesystem::path& path);

/// An output that appears whole or not at all. Write to `temporary()`, then `commit()`. It keeps
/// the permissions of an older file, and throws an InputError if that is write-protected.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  /// Removes the temporary file, if it was not committed.
  ~AtomicFile();

  [[nodiscard]] const std::filesystem::path& temporary() const { return temporary_; }

  /// Adds bytes to the end of the temporary file.
  void append(std::string_view bytes) const;

  void flush() const;
  /// Flushes the file to disk and renames it over any older output.
  void commit();

  [[noreturn]] void fail() const { fail_to_write(path_); }

  /// Removes the temporary files that killed processes have left for this output.
  static void remove_leftovers(const std::filesystem::path& path);

  /// Removes the newest uncommitted temporary file. It is safe in a signal handler.
  static void abandon();

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  /// The permissions of the file that is replaced.
  std::optional<unsigned> mode_;
};

/// A new folder among the system's temporary files, which is removed with this object.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] std::filesystem::path path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace knmesh
