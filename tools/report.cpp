#include "common/report.h"
#include "page/page.h"

using namespace knmesh;

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-report",
      "Write one self-contained web page on a run: the answer of knmesh-auto with its error and\n"
      "convergence, the mesh, the flow, the surface, the warnings, and the commands to repeat it.",
      "knmesh-report result.h5 -o report.html");
  std::filesystem::path path;
  std::filesystem::path output;
  tool.input("run", path,
             "A result of knmesh-auto or any run, or - to read its path from standard input");
  tool.output(output, "The page to write (.html)");

  return tool.run(argc, argv, [&] {
    page::check_name(output, {path});
    Reader run(path);
    run.require_run();
    run.relabel(tool.overrides());
    page::write_page(output, tool, run);
    Report().print(tool, output);
    return kDone;
  });
}
