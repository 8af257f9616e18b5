#include "io/shared_rows.h"

#include <algorithm>
#include <cstring>

#include "base/ranks.h"
#include "io/format.h"

namespace knmesh {
namespace {

void fill_rows(const LazyField& field, Index first, Index count, double* rows) {
  parallel_chunks(count, [&](Index begin, Index end) {
    field.fill(first + begin, first + end, rows + begin * field.components);
  });
}

/// The runs of a rank's leaves from `begin` up to `end`.
std::vector<OwnLeaves::Run> runs_between(const OwnLeaves& own, Index begin, Index end) {
  std::vector<OwnLeaves::Run> runs;
  if (begin == end) return runs;
  for (auto run = std::ranges::upper_bound(own.runs(), begin, {}, &OwnLeaves::Run::own) - 1;
       run != own.runs().end() && run->own < end; ++run) {
    const Index first = std::max(run->own, begin);
    runs.push_back(
        {first, run->whole + first - run->own, std::min(run->own + run->count, end) - first});
  }
  return runs;
}

}  // namespace

void write_shared(const OwnLeaves& own, Index rows, const LazyField& field,
                  const RowTransfer& write) {
  const int count = own.partition().ranks();
  const int width = field.components;
  const Index each = (rows + count - 1) / count;
  std::vector<double> piece(std::min(kRowsPerTransfer, each) * width);
  for (Index done = 0; done < each; done += kRowsPerTransfer) {
    const auto stretch = [&](int rank) {
      return std::pair(std::min(rank * each + done, rows),
                       std::min(rank * each + std::min(done + kRowsPerTransfer, each), rows));
    };
    const auto [first, last] = stretch(count == 1 ? 0 : ranks::own());
    if (count == 1) {
      fill_rows(field, first, last - first, piece.data());
      write(first, last, piece.data());
      continue;
    }
    std::vector<std::vector<OwnLeaves::Run>> runs(count);
    std::vector<std::vector<double>> values(count);
    for (int rank = 0; rank < count; ++rank) {
      const Index begin = own.count_before(stretch(rank).first);
      const Index end = own.count_before(stretch(rank).second);
      runs[rank] = runs_between(own, begin, end);
      values[rank].resize((end - begin) * width);
      fill_rows(field, begin, end - begin, values[rank].data());
    }
    runs = ranks::trade(runs);
    values = ranks::trade(values);
    for (int rank = 0; rank < count; ++rank) {
      for (const OwnLeaves::Run& run : runs[rank]) {
        std::copy_n(&values[rank][(run.own - runs[rank][0].own) * width], run.count * width,
                    &piece[(run.whole - first) * width]);
      }
    }
    write(first, last, piece.data());
  }
}

void read_own(const OwnLeaves& own, int width, const RowTransfer& read, const RowTransfer& take) {
  std::vector<double> piece;
  for (Index begin = 0, end = 0; begin < own.cells(); begin = end) {
    // One read, with other ranks' rows between, costs less than one for each run.
    const Index first = own.to_whole(begin);
    end = own.count_before(first + kRowsPerTransfer);
    const Index last = own.to_whole(end - 1) + 1;
    piece.resize((last - first) * width);
    read(first, last, piece.data());
    for (const OwnLeaves::Run& run : runs_between(own, begin, end)) {
      std::memmove(&piece[(run.own - begin) * width], &piece[(run.whole - first) * width],
                   run.count * width * sizeof(double));
    }
    take(begin, end, piece.data());
  }
}

}  // namespace knmesh
