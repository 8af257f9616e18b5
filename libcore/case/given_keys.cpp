#include "case/given_keys.h"

#include "case/overrides.h"
#include "case/toml_text.h"

namespace knmesh {

bool is_given(std::string_view key, std::string_view text, const Overrides& overrides) {
  toml::table table = parse_toml(text, "the case");
  apply_overrides(table, overrides);
  return static_cast<bool>(table.at_path(key));
}

}  // namespace knmesh
