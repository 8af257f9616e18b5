#include <fmt/format.h>

#include "base/text.h"
#include "common/report.h"

using namespace knmesh;

int main(int argc, char** argv) {
  Tool tool("knmesh-info",
            "Show what a knmesh file holds and how it was made, and test its checksums.",
            "knmesh-info refined.h5 --case > again.toml");
  std::filesystem::path path;
  bool case_only = false;
  tool.input("file", path, "Any knmesh file, or - to read its path from standard input");
  tool.flag("--case", case_only, "Print only the stored case, as TOML");

  return tool.run(argc, argv, [&] {
    Reader file(path, /*check_all=*/!case_only);
    file.relabel(tool.overrides());
    const Case& flow = file.flow();
    if (case_only && !tool.json()) {
      fmt::print("{}", flow.text);
      return kDone;
    }

    Report report;
    const std::string kind(name_of(file.kind(), kFileKindNames));
    report.set("kind", kind);
    report.set("format_version", Index{file.format_version()});
    report.set("knmesh_version", file.writer_version());
    report.set("name", flow.name);
    report.set("dimension", Index{flow.dimension});
    report.say(fmt::format("{}: kind {}, format version {}, written by knmesh {}", path.string(),
                           kind, file.format_version(), file.writer_version()));
    report.say(fmt::format("case {}: size {}, {}", flow.title(),
                           format_point(flow.size, flow.dimension), describe(flow.model)));
    if (file.kind() == FileKind::kMap) {
      report.add_map(flow, file.mesh(), file.rule());
    } else {
      report.add_run(flow, file.mesh(), file.summary(), file.records(), file.mesh_history());
      report.say(fmt::format("fields: {}", fmt::join(file.field_names(), ", ")));
    }
    report.say(fmt::format("history:\n  {}", fmt::join(file.history(), "\n  ")));
    report.set("fields", file.field_names());
    report.set("history", file.history());
    report.set("case", flow.text);
    report.print(tool);
    return kDone;
  });
}
