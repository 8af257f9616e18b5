// Preloaded into a tool, this puts its temporary outputs on a disk that fills once SMALL_DISK bytes
// have been written. With SMALL_DISK_LIES the writes are then dropped and reported as done, and
// with SMALL_DISK_FREE the file system says that it has that many bytes.

#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

long setting(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? -1 : std::strtol(text, nullptr, 10);
}

bool is_temporary(int descriptor) {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored)
             .extension() == ".part";
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t place) {
  const long room = setting("SMALL_DISK");
  if (room < 0 || place + static_cast<off_t>(count) <= room || !is_temporary(descriptor))
    return syscall(SYS_pwrite64, descriptor, bytes, count, place);
  if (setting("SMALL_DISK_LIES") < 0) {
    errno = ENOSPC;
    return -1;
  }
  // Only data is lost, so the file's structure and its checksums are in order.
  const std::string zeros(count, '\0');
  return syscall(SYS_pwrite64, descriptor, count > 50'000 ? zeros.data() : bytes, count, place);
}

ssize_t pwrite64(int descriptor, const void* bytes, size_t count, off64_t place) {
  return pwrite(descriptor, bytes, count, place);
}

int statvfs(const char* /*path*/, struct statvfs* space) noexcept {
  *space = {};
  space->f_frsize = 1;
  space->f_blocks = 1'000'000'000'000;
  const long free = setting("SMALL_DISK_FREE");
  space->f_bfree = space->f_bavail = free < 0 ? space->f_blocks : free;
  return 0;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
