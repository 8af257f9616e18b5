#pragma once

#include <nlohmann/json.hpp>
#include <set>
#include <string>

#include "support/workspace.h"

namespace knmesh::test {

using Codes = std::set<std::string>;

/// What a command that must succeed prints for `--json`.
inline nlohmann::json report_of(const Workspace& work, const std::string& command) {
  return nlohmann::json::parse(work.must(command + " --json"));
}

inline Codes codes_of(const nlohmann::json& report) {
  Codes codes;
  for (const nlohmann::json& warning : report.at("warnings"))
    codes.insert(warning.at("code").get<std::string>());
  return codes;
}

/// The first with this code, or nothing.
inline std::string message_of(const nlohmann::json& report, const std::string& code) {
  for (const nlohmann::json& warning : report.at("warnings")) {
    if (warning.at("code") == code) return warning.at("message");
  }
  return "";
}

}  // namespace knmesh::test
