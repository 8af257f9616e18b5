#include "common/help.h"

#include <fmt/format.h>

namespace knmesh {
namespace {

std::string help_line(const CLI::Option& option) {
  constexpr std::size_t kColumn = 30;
  std::string text = "  " + option.get_name(option.get_positional(), !option.get_positional());
  if (option.get_expected_max() > 0) text += " " + option.get_type_name();
  if (option.get_expected_max() > 1) text += " ...";
  if (option.get_required()) text += " REQUIRED";
  text += text.size() < kColumn ? std::string(kColumn - text.size(), ' ')
                                : '\n' + std::string(kColumn, ' ');
  return text + option.get_description() + '\n';
}

}  // namespace

std::string help_text(const CLI::App& app, const std::string& example) {
  std::string usage;
  std::string positionals;
  std::string common;
  std::string own;
  for (const CLI::Option* option : app.get_options()) {
    if (option->get_positional()) {
      const std::string name =
          option->get_name(true) + (option->get_expected_max() > 1 ? "..." : "");
      usage += option->get_required() ? " " + name : " [" + name + "]";
      positionals += help_line(*option);
    } else {
      (option->get_group() == "Common" ? common : own) += help_line(*option);
    }
  }
  return fmt::format(
      "{}\n\nUsage: {} [OPTIONS]{}\n\nPositionals:\n{}\nOptions:\n{}\nCommon:\n{}\nExample:\n  "
      "{}\n",
      app.get_description(), app.get_name(), usage, positionals, own, common, example);
}

}  // namespace knmesh
