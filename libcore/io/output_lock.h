#pragma once

#include <filesystem>
#include <string>

namespace knmesh {

/// Keeps other knmesh processes from writing an output while this object lives. The lock leaves no
/// file behind, and ends with its process. On a file system without locks it does nothing.
class OutputLock {
 public:
  /// Throws an InputError if another process holds the output, which the message calls `name`.
  OutputLock(const std::filesystem::path& output, const std::string& name);
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;
  ~OutputLock();

 private:
  int folder_ = -1;
};

}  // namespace knmesh
