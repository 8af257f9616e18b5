#include "common/case_input.h"

#include <climits>

#include "base/error.h"
#include "base/text.h"
#include "checks/checks.h"
#include "io/case/tunnel_source.h"
#include "io/parts/part_file.h"

namespace knmesh {

CaseInput::CaseInput(Tool& tool) : tool_(tool) {
  tool.input("case", path_, "A case file or a part");
  tool.case_option("--fluid", "flow.fluid", "NAME", "The fluid: air, water or blood");
  tool.case_option("--speed", "flow.speed", "SPEED",
                   "The speed of the stream, such as '5 cm/s'; in a case file, all inlets and "
                   "moving walls are scaled to it");
  tool.option("--inflow", inflow_.rate, "RATE",
              "The flow through a vessel, such as '5 ml/s', or the file of its waveform; the other "
              "openings become outlets");
  tool.option("--inflow-unit", inflow_.unit, "UNIT",
              "The unit of that file's flow rates, if its header has none");
  tool.option(
      "--inlet", inlet_,
      "The inlet's number among the openings that knmesh-info lists (default: the largest)");
  tool.option("--reynolds", reynolds_,
              "The Reynolds number on the reference length, in place of the fluid or the speed");
  tool.case_option("--viscosity", "flow.viscosity", "X",
                   "The kinematic viscosity, or with its unit the dynamic one, such as '3 mPa s'");
  tool.case_option("--density", "flow.density", "X", "The density, such as '1025 kg/m3'");
  tool.case_option(
      "--unit", "body.unit", "UNIT",
      "The unit of the part's coordinates, such as mm (default: m, or a STEP file's own)");
  tool.option("--chord", chord_, "The chord of an airfoil, such as '20 cm'", Quantity::kLength);
  tool.case_option("--angle", "flow.angle", "DEGREES", "The angle of attack, positive nose up");
  tool.case_option("--yaw", "flow.yaw", "DEGREES",
                   "The angle of sideslip, positive with the wind from the right");
  tool.case_option("--reference-length", "flow.length", "X",
                   "The length in the Reynolds number and in coefficients (default for a part: the "
                   "mean chord of a wing, or else the width)");
  tool.case_option("--reference-area", "body.reference_area", "X",
                   "The area in coefficients (default: the planform area of a wing, or else the "
                   "frontal area)");
  tool.option(
      "--up", up_, "AXIS",
      "The direction of lift, such as z (default: across a wing, the way that a part stands "
      "on the ground, or y)");
  tool.flag(
      "--ground", ground_,
      "Stand the part on the ground, which is at rest under a building and moves under a vehicle");
  tool.option("--symmetry", symmetry_, "FACES",
              "Make a face of the domain a plane of symmetry, such as z_min for a half model");
  tool.case_option("--turbulence", "model.turbulence", "MODEL",
                   "The turbulence model: les (large-eddy simulation with wall functions) or none");
}

Overrides CaseInput::overrides(const Overrides& more) const {
  Overrides all = tool_.overrides();
  if (reynolds_) all.push_back(fmt::format("flow.reynolds={}", *reynolds_));
  if (!up_.empty())
    all.push_back(fmt::format("flow.up={}", kDirectionNames[choose(up_, kDirectionNames, "--up")]));
  for (const std::string_view face : split(symmetry_, ',')) {
    if (symmetry_.empty()) break;
    all.push_back(fmt::format("boundary.{}=symmetry",
                              kFaceNames[choose(trimmed(face), kFaceNames, "--symmetry")]));
  }
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

CaseSource CaseInput::source(const SurfaceReader& read, const Overrides& more) const {
  Overrides changes = overrides(more);
  const std::shared_ptr<const Surface> part = is_part_file(path_) ? read({path_}) : nullptr;
  if (chord_) {
    if (!part || !part->is_section)
      throw InputError("--chord applies only to an airfoil file; scale any other part with --unit");
    if (*chord_ == 0 || is_overridden("body.unit", changes))
      throw InputError("--chord must be above 0, and takes the place of --unit");
    changes.push_back(fmt::format("body.unit={}", *chord_ / bounds_of(part->vertices).extent()[0]));
  }
  if (!inflow_.rate.empty()) {
    if (!part || part->is_section || ground_)
      throw InputError(
          "--inflow applies only to the geometry file of a vessel; in a case file, give an inlet's "
          "flow_rate");
    VesselInflow inflow = inflow_;
    if (inlet_) inflow.opening = static_cast<int>(std::min<Index>(*inlet_, INT_MAX));
    return vessel_source(path_, part, inflow, changes, read);
  }
  if (inlet_ || !inflow_.unit.empty()) throw InputError("--inlet and --inflow-unit need --inflow");
  if (part) return tunnel_source(path_, part, ground_, changes, read);
  if (ground_)
    throw InputError(
        "--ground applies only to a geometry file; in a case file, make one face of the domain a "
        "wall");
  return case_file_source(path_, changes, read);
}

void CaseInput::describe(const CaseSource& source) const {
  for (const std::string& note : source.notes) tool_.note(note);
  if (source.assumes_metres) tool_.warn({unit_assumed(path_.string())});
}

std::string CaseInput::arguments(const Overrides& more) const {
  std::string text = shell_quoted(path_);
  if (ground_) text += " --ground";
  if (!inflow_.rate.empty()) text += " --inflow " + shell_quoted(inflow_.rate);
  if (!inflow_.unit.empty()) text += " --inflow-unit " + shell_quoted(inflow_.unit);
  if (inlet_) text += fmt::format(" --inlet {}", *inlet_);
  if (chord_) text += fmt::format(" --chord {}", *chord_);
  for (const std::string& change : overrides(more)) text += " --set " + shell_quoted(change);
  return text;
}

}  // namespace knmesh
