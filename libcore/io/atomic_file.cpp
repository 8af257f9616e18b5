#include "io/atomic_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <random>
#include <utility>

#include "base/error.h"
#include "base/fingerprint.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

std::atomic<const char*> newest_temporary{nullptr};

/// The prefix of the names of an output's temporary files.
std::string temporary_prefix(const fs::path& path) {
  Fingerprint fingerprint;
  fingerprint.add(path.filename().string());
  return fmt::format(".knmesh-{:013x}-", static_cast<std::uint64_t>(fingerprint.value()));
}

}  // namespace

fs::path resolved_output(const fs::path& path) {
  std::error_code error;
  fs::path result = fs::weakly_canonical(fs::absolute(path), error);
  if (error) throw InputError("cannot write {}: {}", path.string(), error.message());
  return result;
}

void check_output(const fs::path& output, const std::vector<fs::path>& inputs) {
  if (output.empty() || output == "-") throw InputError("the output needs a file name");
  const fs::path target = resolved_output(output);
  std::error_code ignored;
  for (const fs::path& input : inputs) {
    if (fs::equivalent(input, target, ignored)) {
      throw InputError("the output {} is also an input; choose another name", output.string());
    }
  }
  if (!target.has_filename() || (fs::exists(target) && !fs::is_regular_file(target))) {
    throw InputError("cannot write {}: it is not a regular file", output.string());
  }
  if (!fs::is_directory(target.parent_path(), ignored)) {
    throw InputError("cannot write {}: its folder does not exist", output.string());
  }
  try {
    const AtomicFile trial(output);
  } catch (const RunError& error) {
    if (errno == ENOSPC || errno == EDQUOT) throw;
    throw InputError("{}", error.what());
  }
}

AtomicFile::AtomicFile(const fs::path& path) : path_(resolved_output(path)) {
  struct stat older {};
  const bool replaces = stat(path_.c_str(), &older) == 0;
  // A rename would ignore the protection, and so would `access` for the superuser.
  if (replaces && ((older.st_mode & 0222U) == 0 || access(path_.c_str(), W_OK) != 0))
    throw InputError("cannot write {}: it is write-protected", path.string());
  std::random_device random;
  temporary_ =
      path_.parent_path() / fmt::format("{}{:08x}.part", temporary_prefix(path_), random());
  descriptor_ =
      open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, replaces ? 0600 : 0666);
  if (descriptor_ < 0) fail();
  if (replaces) {
    // Only a member of the group may give a file to it. Others must not gain the group's rights.
    const bool has_group = fchown(descriptor_, older.st_uid, older.st_gid) == 0 ||
                           fchown(descriptor_, static_cast<uid_t>(-1), older.st_gid) == 0;
    mode_ = older.st_mode & (has_group ? 0777U : 0707U);
  }
  newest_temporary = temporary_.c_str();
}

AtomicFile::~AtomicFile() {
  close(descriptor_);
  unlink(temporary_.c_str());
  const char* own = temporary_.c_str();
  newest_temporary.compare_exchange_strong(own, nullptr);
}

void AtomicFile::append(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void AtomicFile::flush() const {
  if (fsync(descriptor_) != 0) fail();
}

void AtomicFile::commit() {
  if (mode_) fchmod(descriptor_, *mode_);  // Not every file system has modes.
  flush();
  if (rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  // The rename must reach the disk before a checkpoint is removed. Not every file system allows it.
  const int folder = open(path_.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directory(folder, error);
  if (error) throw InputError("cannot make the folder {}: {}", folder.string(), error.message());
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.append(bytes);
  file.commit();
}

void fail_to_write(const fs::path& path) {
  if (errno == ENOSPC || errno == EDQUOT) {
    throw RunError(
        "cannot write {}: {}. There is no space for the new file; any older file of that name is "
        "unchanged",
        path.string(), std::strerror(errno));
  }
  const char* reason = errno != 0
                           ? std::strerror(errno)
                           : "the file did not read back as it was written; is the disk full?";
  throw RunError("cannot write {}: {}", path.string(), reason);
}

void AtomicFile::remove_leftovers(const fs::path& path) {
  const fs::path target = resolved_output(path);
  const std::string prefix = temporary_prefix(target);
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(target.parent_path(), ignored)) {
    if (entry.path().filename().string().starts_with(prefix)) fs::remove(entry.path(), ignored);
  }
}

void AtomicFile::abandon() {
  if (const char* path = newest_temporary) unlink(path);
}

TemporaryFolder::TemporaryFolder()
    : path_(std::filesystem::temp_directory_path() / "knmesh-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) fail_to_write(path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace knmesh
