#include "io/output_lock.h"

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <random>
#include <thread>

#include "base/error.h"
#include "base/fingerprint.h"
#include "io/atomic_file.h"

namespace knmesh {
namespace {

/// Locks one byte of the output's folder, since the output may not exist yet and is replaced at the
/// end. A folder allows only shared locks, so each process takes one and then looks for another's.
bool claim(int folder, off_t byte) {
  const auto request = [&](int command, short type) {
    struct flock range {};
    range.l_type = type;
    range.l_whence = SEEK_SET;
    range.l_start = byte;
    range.l_len = 1;
    return fcntl(folder, command, &range) == 0 ? range.l_type : short{F_UNLCK};
  };
  request(F_OFD_SETLK, F_RDLCK);
  if (request(F_OFD_GETLK, F_WRLCK) == F_UNLCK) return true;
  request(F_OFD_SETLK, F_UNLCK);
  return false;
}

}  // namespace

OutputLock::OutputLock(const std::filesystem::path& output, const std::string& name) {
  const std::filesystem::path target = resolved_output(output);
  folder_ = open(target.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder_ < 0) return;
  Fingerprint hash;
  hash.add(target.filename().string());
  // Two processes that collide both back off, each for a random time.
  std::random_device random;
  for (int attempt = 0; attempt < 8; ++attempt) {
    if (claim(folder_, static_cast<off_t>(hash.value()))) return;
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 2000));
  }
  close(folder_);
  throw InputError("another knmesh command is writing {}; wait for it, or choose another name",
                   name);
}

OutputLock::~OutputLock() {
  if (folder_ >= 0) close(folder_);
}

}  // namespace knmesh
