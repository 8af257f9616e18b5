#include "io/solvers/snappy_dictionaries.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace knmesh {
namespace {

std::string header(std::string_view name) {
  return fmt::format("FoamFile {{ version 2.0; format ascii; class dictionary; object {}; }}\n\n",
                     name);
}

std::string patch_type(const Case& setup, int face) {
  const FaceType type = setup.faces[face].type;
  if (type == FaceType::kPeriodic)
    return fmt::format("cyclic; neighbourPatch {}", kFaceNames[face ^ 1]);
  return type == FaceType::kWall ? "wall" : "patch";
}

constexpr std::string_view kSnappyControls = R"(
snapControls
{
    nSmoothPatch 3;
    tolerance 2;
    nSolveIter 30;
    nRelaxIter 5;
    nFeatureSnapIter 10;
    implicitFeatureSnap true;
    explicitFeatureSnap false;
    multiRegionFeatureSnap false;
}

// To add prism layers, set addLayers and name the walls in layers.
addLayersControls
{
    layers {}
    relativeSizes true;
    expansionRatio 1.2;
    finalLayerThickness 0.4;
    minThickness 0.1;
    nGrow 0;
    featureAngle 60;
    nRelaxIter 5;
    nSmoothSurfaceNormals 1;
    nSmoothNormals 3;
    nSmoothThickness 10;
    maxFaceThicknessRatio 0.5;
    maxThicknessToMedialRatio 0.3;
    minMedialAxisAngle 90;
    nBufferCellsNoExtrude 0;
    nLayerIter 50;
}

meshQualityControls
{
    maxNonOrtho 65;
    maxBoundarySkewness 20;
    maxInternalSkewness 4;
    maxConcave 80;
    minVol 1e-30;
    minTetQuality 1e-30;
    minArea -1;
    minTwist 0.02;
    minDeterminant 0.001;
    minFaceWeight 0.05;
    minVolRatio 0.01;
    minTriangleTwist -1;
    nSmoothScale 4;
    errorReduction 0.75;
}

mergeTolerance 1e-6;
)";

}  // namespace

std::string block_mesh_dictionary(const Case& setup, const Cell& cells) {
  const Bounds box = setup.domain().box.moved(setup.origin);
  std::string text = header("blockMeshDict") + "vertices\n(\n";
  for (int corner = 0; corner < 8; ++corner)
    text += fmt::format("    ({})\n", fmt::join(box.corner(corner), " "));
  text += fmt::format(
      ");\n\nblocks (hex (0 1 3 2 4 5 7 6) ({}) simpleGrading (1 1 1));\n\nboundary\n(\n",
      fmt::join(cells, " "));
  for (int face = 0; face < 6; ++face) {
    text += fmt::format("    {} {{ type {}; faces (({})); }}\n", kFaceNames[face],
                        patch_type(setup, face), fmt::join(kBoxFaces[face], " "));
  }
  return text + ");\n";
}

std::string fluid_entries(const std::vector<Vec>& points, Index cells) {
  // snappyHexMesh stops refining at this count, and at first it keeps the solid cells too.
  const Index most_cells = std::clamp<Index>(20 * cells, 100'000'000, 2'000'000'000);
  const std::string limits = fmt::format("maxLocalCells {0};\nmaxGlobalCells {0};\n", most_cells);
  if (points.size() == 1)
    return limits + fmt::format("locationInMesh ({});\n", fmt::join(points[0], " "));
  std::string plain;
  std::string zoned;
  for (const Vec& point : points) {
    plain += fmt::format(" ({})", fmt::join(point, " "));
    zoned += fmt::format(" (({}) none)", fmt::join(point, " "));
  }
  return limits + fmt::format(
                      "// openfoam.org reads the first list, and openfoam.com the second.\n"
                      "insidePoints ({} );\nlocationsInMesh ({} );\n",
                      plain, zoned);
}

std::string snappy_dictionary() {
  return header("snappyHexMeshDict") + R"(castellatedMesh true;
snap true;
addLayers false;

geometry
{
    #include "knmeshBodies"
    #include "knmeshGeometry"
}

castellatedMeshControls
{
    refinementSurfaces
    {
        #include "knmeshSurfaces"
    }
    refinementRegions
    {
        #include "knmeshRegions"
    }
    #include "knmeshFluid"
    // The levels are balanced already, and none may be cut short.
    nCellsBetweenLevels 1;
    minRefinementCells 0;
    features ();
    resolveFeatureAngle 30;
    allowFreeStandingZoneFaces true;
}
)" + std::string(kSnappyControls);
}

std::vector<std::pair<std::string, std::string>> minimal_dictionaries() {
  return {{"controlDict", header("controlDict") +
                              "startFrom latestTime;\nstartTime 0;\nstopAt endTime;\nendTime 1;\n"
                              "deltaT 1;\nwriteControl timeStep;\nwriteInterval 1;\n"
                              "writePrecision 12;\n"},
          {"fvSchemes", header("fvSchemes") +
                            "ddtSchemes {}\ngradSchemes {}\ndivSchemes {}\nlaplacianSchemes {}\n"
                            "interpolationSchemes {}\nsnGradSchemes {}\n"},
          {"fvSolution", header("fvSolution")}};
}

}  // namespace knmesh
