#include "common/case_input.h"

#include "base/error.h"
#include "base/text.h"
#include "io/parts/part_file.h"
#include "settings/wind_tunnel.h"

namespace knmesh {

CaseInput::CaseInput(Tool& tool) : tool_(tool) {
  tool.input("case", path_, "A case file or a part");
  tool.option(
      "--reynolds", reynolds_,
      "The Reynolds number; for a part, it is based on the larger of its extents in y and z");
  tool.option("--up", up_, "AXIS",
              "The direction of lift, such as z (default: y, or with --ground, the way that the "
              "part stands)");
  tool.flag(
      "--ground", ground_,
      "Stand the part on the ground, which is at rest under a building and moves under a vehicle");
  tool.case_option("--turbulence", "model.turbulence", "MODEL",
                   "The turbulence model: les (large-eddy simulation with wall functions) or none");
}

CaseSource CaseInput::source(const std::vector<std::filesystem::path>& outputs) const {
  Overrides overrides = tool_.overrides();
  const SurfaceReader read = guarded_reader(outputs);
  if (reynolds_) overrides.push_back(fmt::format("flow.reynolds={}", *reynolds_));
  std::optional<Cell> up;
  if (!up_.empty()) up = direction_of(choose(up_, kDirectionNames, "--up"));
  if (!is_part_file(path_)) {
    if (ground_)
      throw InputError(
          "--ground applies only to a geometry file; in a case file, make one face of the domain a "
          "wall");
    if (up) overrides.push_back("flow.up=" + up_);
    return case_file_source(path_, overrides, read);
  }
  const std::shared_ptr<const Surface> part = read({path_});
  if (!reynolds_)
    throw InputError(
        "a geometry file needs --reynolds; alternatively, name the file in a [[body]] of a case "
        "file");
  for (const std::string_view change : overrides) {
    constexpr std::string_view kUp = "flow.up=";
    if (up_.empty() && lower_case(change).starts_with(kUp) && change.size() > kUp.size())
      up = direction_of(
          choose(replaced(change.substr(kUp.size()), "\"", ""), kDirectionNames, "flow.up"));
  }
  CaseSource source = tunnel_source(path_, part, {*reynolds_, up, ground_}, overrides, read);
  for (const std::string& note : source.notes) tool_.note(note);
  return source;
}

std::string CaseInput::arguments() const {
  std::string text = shell_quoted(path_);
  if (reynolds_) text += fmt::format(" --reynolds {}", *reynolds_);
  if (!up_.empty()) text += " --up " + shell_quoted(up_);
  return ground_ ? text + " --ground" : text;
}

}  // namespace knmesh
