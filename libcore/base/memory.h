#pragma once

#include <cstddef>
#include <filesystem>
#include <iosfwd>
#include <optional>
#include <string_view>

namespace knmesh {

/// Zeroed, page-aligned memory, on huge pages where the system grants them. A page of a large
/// buffer is placed near the thread that first writes to it.
class PageBuffer {
 public:
  explicit PageBuffer(std::size_t bytes);
  PageBuffer(PageBuffer&& other) noexcept;
  PageBuffer(const PageBuffer&) = delete;
  PageBuffer& operator=(const PageBuffer&) = delete;
  PageBuffer& operator=(PageBuffer&&) = delete;
  ~PageBuffer();

  template <typename T>
  [[nodiscard]] T* as() const {
    return static_cast<T*>(data_);
  }

 private:
  void* data_;
  std::size_t bytes_;
};

/// Throws a RunError that names `purpose` if the machine has less than `bytes` of memory.
void require_memory(double bytes, std::string_view purpose);

/// The bytes that this machine has, or the fewer that a control group allows this process.
double memory_limit();
/// That of the groups in a list such as /proc/self/cgroup, whose files lie under `root`.
std::optional<double> control_group_limit(std::istream& groups, const std::filesystem::path& root);

/// The most resident memory that this process has held, in bytes.
double peak_memory();

/// Has the heap keep up to 1 GB of what is freed, for a process that soon asks for as much again.
void keep_freed_memory();

}  // namespace knmesh
