// Preloaded into a tool, this counts its collective calls through MPI's profiling interface.

#include <mpi.h>

#include <iostream>
#include <string>

namespace {

int& calls() {
  static int count = 0;
  return count;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
int MPI_Allreduce(const void* sent, void* received, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm ranks) {
  ++calls();
  return PMPI_Allreduce(sent, received, count, type, operation, ranks);
}

int MPI_Alltoall(const void* sent, int sent_count, MPI_Datatype sent_type, void* received,
                 int count, MPI_Datatype type, MPI_Comm ranks) {
  ++calls();
  return PMPI_Alltoall(sent, sent_count, sent_type, received, count, type, ranks);
}

int MPI_Bcast(void* values, int count, MPI_Datatype type, int root, MPI_Comm ranks) {
  ++calls();
  return PMPI_Bcast(values, count, type, root, ranks);
}

int MPI_Barrier(MPI_Comm ranks) {
  ++calls();
  return PMPI_Barrier(ranks);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

int MPI_Finalize() {
  std::cerr << "collective calls: " + std::to_string(calls()) + "\n";
  return PMPI_Finalize();
}
