#pragma once

#include <CLI/App.hpp>
#include <string>

namespace knmesh {

/// The text of --help. CLI11's own layout changes between its versions, while the man pages, the
/// command reference and the shell's completion are all read from this text.
std::string help_text(const CLI::App& app, const std::string& example);

}  // namespace knmesh
