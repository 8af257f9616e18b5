#include "base/memory.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <utility>

#include "base/error.h"
#include "base/text.h"

namespace knmesh {

namespace {

/// Smaller buffers come from the heap. They gain little from huge pages, and an adaptive run would
/// spend half its regridding on the faults of fresh small ones.
constexpr std::size_t kLeastMapped = 8 << 20;
constexpr std::align_val_t kPage{4096};

}  // namespace

PageBuffer::PageBuffer(std::size_t bytes) : bytes_(std::max<std::size_t>(bytes, 1)) {
  if (bytes_ < kLeastMapped) {
    data_ = std::memset(operator new(bytes_, kPage), 0, bytes_);
    return;
  }
  data_ = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (data_ == MAP_FAILED) throw std::bad_alloc();
  madvise(data_, bytes_, MADV_HUGEPAGE);  // Advice only: small pages work too.
}

PageBuffer::PageBuffer(PageBuffer&& other) noexcept
    : data_(std::exchange(other.data_, nullptr)), bytes_(other.bytes_) {}

PageBuffer::~PageBuffer() {
  if (bytes_ < kLeastMapped) {
    operator delete(data_, kPage);
  } else if (data_ != nullptr) {
    munmap(data_, bytes_);
  }
}

void require_memory(double bytes, std::string_view purpose) {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (bytes > installed) {
    throw RunError("{} needs about {} of memory and this machine has {}; use fewer cells", purpose,
                   format_bytes(bytes), format_bytes(installed));
  }
}

void keep_freed_memory() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace knmesh
