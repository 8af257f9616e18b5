#pragma once

#include <cstddef>
#include <memory>

namespace knmesh {

/// Messages under way to and from other ranks, of any size. Those between two ranks are matched in
/// the order in which they were begun. Their buffers must stay until `wait` returns.
class Messages {
 public:
  Messages();
  Messages(Messages&& other) noexcept;
  Messages& operator=(Messages&& other) noexcept;
  ~Messages();

  void send(int rank, const void* bytes, std::size_t size);
  void receive(int rank, void* bytes, std::size_t size);

  /// Lets MPI move them along.
  void poll();
  void wait();

  [[nodiscard]] bool under_way() const;

 private:
  struct Requests;
  std::unique_ptr<Requests> requests_;
};

}  // namespace knmesh
