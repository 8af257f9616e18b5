#include "io/report/html.h"

#include <fmt/format.h>

namespace knmesh::page {
namespace {

constexpr std::string_view kStyle = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { border-bottom: 1px solid #ccc; margin-top: 2.2rem }
nav a { margin-right: 1rem; color: #1e5aaf; white-space: nowrap; display: inline-block }
.answer { font-size: 2.2rem; font-weight: 600; margin: 0 }
.passed, .missed { padding: .5rem .8rem; border-left: 4px solid }
.passed { border-color: #1e8c50; background: #ebf7f0 }
.missed { border-color: #c83c1e; background: #fdf0ec }
.table { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: right }
th:first-child, td:first-child { text-align: left }
figure { margin: 1.2rem 0 }
img, svg { max-width: 100%; height: auto }
figcaption { color: #555 }
pre { background: #f4f4f4; padding: .8rem; font-size: .85rem; white-space: pre-wrap }
)";

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::string_view group = bytes.substr(first, 3);
    unsigned bits = 0;
    for (std::size_t k = 0; k < 3; ++k)
      bits = bits << 8U | (k < group.size() ? static_cast<unsigned char>(group[k]) : 0U);
    for (std::size_t k = 0; k < 4; ++k)
      text += k <= group.size() ? kDigits[bits >> (18 - 6 * k) & 63U] : '=';
  }
  return text;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("&<>\"'").find(letter) != std::string_view::npos) {
      result += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      const bool is_control = letter >= 0 && letter < ' ' && letter != '\n' && letter != '\t';
      result += is_control ? ' ' : letter;
    }
  }
  return result;
}

void Html::section(std::string_view id, std::string_view heading) {
  if (!contents_.empty()) body_ += "</section>\n";
  contents_ += fmt::format("<a href=\"#{}\">{}</a>\n", escaped(id), escaped(heading));
  body_ += fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n", escaped(id), escaped(heading));
}

void Html::paragraph(std::string_view text, std::string_view style) {
  body_ +=
      fmt::format("<p{}>{}</p>\n",
                  style.empty() ? "" : fmt::format(" class=\"{}\"", escaped(style)), escaped(text));
}

void Html::list(const std::vector<std::string>& items) {
  body_ += "<ul>\n";
  for (const std::string& item : items) body_ += fmt::format("<li>{}</li>\n", escaped(item));
  body_ += "</ul>\n";
}

void Html::table(const std::vector<Row>& rows) {
  body_ += "<div class=\"table\"><table>\n";
  for (const Row& row : rows) {
    body_ += "<tr>";
    for (const std::string& cell : row)
      body_ += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", escaped(cell));
    body_ += "</tr>\n";
  }
  body_ += "</table></div>\n";
}

void Html::code(std::string_view text) { body_ += fmt::format("<pre>{}</pre>\n", escaped(text)); }

void Html::folded_code(std::string_view summary, std::string_view text) {
  body_ += fmt::format("<details><summary>{}</summary>\n", escaped(summary));
  code(text);
  body_ += "</details>\n";
}

void Html::picture(std::string_view caption, std::string_view png) {
  drawing(caption, fmt::format(R"(<img alt="{}" src="data:image/png;base64,{}">)", escaped(caption),
                               base64(png)));
}

void Html::drawing(std::string_view caption, std::string_view svg) {
  body_ += fmt::format("<figure>{}\n<figcaption>{}</figcaption></figure>\n", svg, escaped(caption));
}

std::string Html::document(std::string_view title, std::string_view mark) const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
{4}
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
<nav>
{2}</nav>
{3}</section>
</body>
</html>
)",
                     escaped(title), kStyle, contents_, body_, mark);
}

}  // namespace knmesh::page
