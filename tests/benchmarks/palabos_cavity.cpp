// The benchmark's uniform cavity in Palabos: 200^3 cells, D3Q27, BGK with Smagorinsky's model,
// float. It prints its MLUPS. Palabos is under the AGPL, so this is a program of its own, and
// shares no code with knmesh.

#include <palabos3D.h>

#include <chrono>
#include <memory>
#include <palabos3D.hh>

namespace {

constexpr plb::plint kCells = 200;
constexpr int kSteps = 20;
constexpr float kLid = 0.1F;
constexpr float kReynolds = 1000;

}  // namespace

int main(int argc, char** argv) {
  using plb::descriptors::D3Q27Descriptor;
  plb::plbInit(&argc, &argv);
  const float rate = 1 / (0.5F + 3 * kLid * kCells / kReynolds);
  plb::MultiBlockLattice3D<float, D3Q27Descriptor> lattice(
      kCells, kCells, kCells, new plb::SmagorinskyBGKdynamics<float, D3Q27Descriptor>(rate, 0.14F));
  lattice.toggleInternalStatistics(false);

  const std::unique_ptr<plb::OnLatticeBoundaryCondition3D<float, D3Q27Descriptor>> walls(
      plb::createLocalBoundaryCondition3D<float, D3Q27Descriptor>());
  walls->setVelocityConditionOnBlockBoundaries(lattice);
  const plb::Array<float, 3> rest(0, 0, 0);
  plb::setBoundaryVelocity(lattice, lattice.getBoundingBox(), rest);
  plb::setBoundaryVelocity(lattice,
                           plb::Box3D(1, kCells - 2, kCells - 1, kCells - 1, 1, kCells - 2),
                           plb::Array<float, 3>(kLid, 0, 0));
  // A little motion everywhere, so that no subnormal numbers slow it down.
  plb::initializeAtEquilibrium(lattice, lattice.getBoundingBox(), 1.001F,
                               plb::Array<float, 3>(1e-3F, 2e-3F, 3e-3F));
  lattice.initialize();

  lattice.collideAndStream();
  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < kSteps; ++step) lattice.collideAndStream();
  const std::chrono::duration<double, std::micro> time = std::chrono::steady_clock::now() - start;
  plb::pcout << static_cast<double>(kSteps * kCells * kCells * kCells) / time.count() << '\n';
}
