#pragma once

#include <toml++/toml.h>

#include <string>
#include <string_view>

namespace knmesh {

/// Throws an InputError if brackets or dotted keys go deeper than any case needs. The parser would
/// overflow its stack on them.
void check_nesting(std::string_view text, const std::string& origin);

/// Parses TOML and puts all keys in lower case. An InputError gives `origin` and the line.
toml::table parse_toml(std::string_view text, const std::string& origin);

/// Puts all keys in a node and its descendants in lower case.
void lower_keys(toml::node& node, const std::string& origin);

/// Applies `with_plain_signs` to a decoded case file, except within its strings. Throws an
/// InputError if anything but a comment could not be decoded.
std::string plain_toml(std::string_view text, const std::string& origin);

std::string text_of(const toml::table& root);

}  // namespace knmesh
