// Seeded round trips through files, whole and damaged.

#include <gtest/gtest.h>

#include <random>

#include "base/error.h"
#include "io/reader.h"
#include "io/writer.h"
#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

/// A random model, mesh and flow.
Solver random_run(unsigned seed) {
  std::mt19937 random(seed);
  const auto pick = [&](std::initializer_list<const char*> words) {
    return std::string(words.begin()[random() % words.size()]);
  };
  const std::string lattice = pick({"D2Q9", "D2Q9", "D3Q19", "D3Q27"});
  const Case setup = box_case(
      lattice, pick({"", "x", "y", "xy"}),
      {"domain.resolution=" + pick({"5", "6", "8"}), "model.precision=" + pick({"float", "double"}),
       "model.collision=" + pick({"bgk", "regularised"}),
       set_vector(lattice, "initial.velocity",
                  {pick({"sin(6*y)", "0.3"}), pick({"x*y", "0"}), "0.1*x"})});
  const int levels = 1 + static_cast<int>(random() % 3);
  Solver solver =
      started(setup, levels == 1 ? uniform_mesh(setup) : ragged_mesh(setup, levels, seed));
  for (auto steps = random() % 4; steps > 0; --steps) solver.step();
  return solver;
}

void save(const std::filesystem::path& path, const Solver& solver) {
  Writer file(path, FileKind::kRefined, solver, {"one", "two é"});
  RunSummary summary;
  summary.steps = solver.steps();
  file.add_run(solver, summary);
  file.commit();
}

/// Returns it after one more step.
std::vector<double> reopened(const std::filesystem::path& path, const Solver& original) {
  const Reader file(path);
  EXPECT_EQ(file.setup().text, original.setup().text);
  EXPECT_EQ(file.history(), (History{"one", "two é"}));
  EXPECT_EQ(file.writer_version(), version());
  EXPECT_TRUE(file.mesh().splits() == original.mesh().splits());
  Solver solver(file.setup(), file.mesh());
  file.restore(solver);
  EXPECT_EQ(solver.steps(), original.steps());
  solver.step();
  return populations_of(solver);
}

TEST(RoundTrips, AnyRunGoesOnFromItsFileAsIfUnbroken) {
  const Workspace work;
  for (unsigned seed = 0; seed < 30; ++seed) {
    Solver solver = random_run(seed);
    save(work.path("a.h5"), solver);
    const std::vector<double> found = reopened(work.path("a.h5"), solver);
    solver.step();
    EXPECT_EQ(largest_difference(found, populations_of(solver)), 0) << seed;
  }
}

class DamagedFile : public testing::Test {
 protected:
  DamagedFile() {
    save(work.path("a.h5"), solver);
    expected = reopened(work.path("a.h5"), solver);
    whole = work.read("a.h5");
  }

  [[nodiscard]] std::string flipped(std::size_t place, unsigned bit) const {
    std::string bytes = whole;
    bytes[place] = static_cast<char>(bytes[place] ^ 1 << bit);
    return bytes;
  }

  /// If not, it must give what the whole file gives.
  [[nodiscard]] bool is_refused(const std::string& bytes) const {
    work.write("b.h5", bytes);
    try {
      EXPECT_EQ(largest_difference(reopened(work.path("b.h5"), solver), expected), 0);
      return false;
    } catch (const InputError& error) {
      expect_holds(error.what(), "b.h5");
      return true;
    }
  }

  Workspace work;
  Case setup = box_case("D2Q9", "", {"domain.resolution=8", "initial.velocity=['y', 'x']"});
  Solver solver = started(setup, ragged_mesh(setup, 2, 1));
  std::vector<double> expected;
  std::string whole;
};

TEST_F(DamagedFile, IsRefusedUnlessNothingIsLost) {
  std::mt19937 random(3);
  int refused = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const std::size_t place = random() % whole.size();
    SCOPED_TRACE(place);
    if (is_refused(trial % 10 == 0 ? whole.substr(0, place) : flipped(place, random() % 8)))
      ++refused;
  }
  EXPECT_GT(refused, 400);
}

TEST_F(DamagedFile, OpensWithoutTheHeapThatHasNoChecksum) {
  const std::size_t heap = whole.find("GCOL");
  ASSERT_NE(heap, std::string::npos);
  for (std::size_t place = heap; place < heap + 112; ++place)
    EXPECT_FALSE(is_refused(flipped(place, 7))) << place;
}

}  // namespace
}  // namespace knmesh::test
