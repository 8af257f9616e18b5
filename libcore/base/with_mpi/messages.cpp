#include "base/messages.h"

#include <mpi.h>

#include <algorithm>
#include <vector>

namespace knmesh {
namespace {

/// MPI counts in 32 bits, so a longer message goes in pieces.
constexpr std::size_t kPiece = 1 << 30;

int piece_at(std::size_t at, std::size_t size) {
  return static_cast<int>(std::min(kPiece, size - at));
}

}  // namespace

struct Messages::Requests : std::vector<MPI_Request> {};

Messages::Messages() : requests_(std::make_unique<Requests>()) {}
Messages::Messages(Messages&& other) noexcept = default;
Messages& Messages::operator=(Messages&& other) noexcept = default;
Messages::~Messages() = default;

void Messages::send(int rank, const void* bytes, std::size_t size) {
  for (std::size_t at = 0; at < size; at += kPiece) {
    MPI_Isend(static_cast<const char*>(bytes) + at, piece_at(at, size), MPI_BYTE, rank, 0,
              MPI_COMM_WORLD, &requests_->emplace_back());
  }
}

void Messages::receive(int rank, void* bytes, std::size_t size) {
  for (std::size_t at = 0; at < size; at += kPiece) {
    MPI_Irecv(static_cast<char*>(bytes) + at, piece_at(at, size), MPI_BYTE, rank, 0, MPI_COMM_WORLD,
              &requests_->emplace_back());
  }
}

void Messages::poll() {
  if (!under_way()) return;
  int done = 0;
  MPI_Testall(static_cast<int>(requests_->size()), requests_->data(), &done, MPI_STATUSES_IGNORE);
  if (done != 0) requests_->clear();
}

void Messages::wait() {
  if (!under_way()) return;
  MPI_Waitall(static_cast<int>(requests_->size()), requests_->data(), MPI_STATUSES_IGNORE);
  requests_->clear();
}

bool Messages::under_way() const { return requests_ != nullptr && !requests_->empty(); }

}  // namespace knmesh
