#include "io/report/html.h"

#include <fmt/format.h>

namespace knmesh::page {
namespace {

constexpr std::string_view kStyle = R"(
body { font: 16px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 62rem; margin: 1rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin: 0 0 .6rem }
h2 { font-size: 1.25rem; border-bottom: 1px solid #ccc; margin: 2rem 0 .6rem; break-after: avoid }
#answer h2 { position: absolute; clip-path: inset(50%); margin: 0 }
nav { margin-top: 1rem }
nav a { margin-right: 1rem; color: #1e5aaf; white-space: nowrap; display: inline-block }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr));
        gap: .4rem 1.5rem; align-items: center }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(15rem, 100%), 1fr)); gap: .5rem }
.card { background: #f3f6fa; padding: .5rem .8rem; break-inside: avoid }
.card p { margin: 0 }
.answer { font-size: 1.7rem; font-weight: 600; line-height: 1.25 }
.detail, figcaption, dt { color: #555 }
.detail, figcaption { font-size: .875rem }
dl { display: grid; grid-template-columns: auto 1fr; gap: .1rem 1rem; margin: .4rem 0; overflow-wrap: normal }
dd { margin: 0; overflow-wrap: anywhere }
.passed, .missed { padding: .4rem .8rem; border-left: 4px solid; margin: .5rem 0 }
.passed { border-color: #1e8c50; background: #ebf7f0 }
.missed { border-color: #c83c1e; background: #fdf0ec }
.table { overflow-x: auto; margin: .6rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .25rem .6rem; border-bottom: 1px solid #ddd; text-align: right }
td + td { white-space: nowrap }
th:first-child, td:first-child { text-align: left }
figure { margin: .5rem 0; break-inside: avoid }
.wide { grid-column: 1 / -1 }
img, svg { max-width: 100%; height: auto; display: block }
pre { background: #f4f4f4; padding: .8rem; font-size: .85rem; white-space: pre-wrap }
@media (max-width: 40rem) {
  body { font-size: 14px; margin-top: .5rem }
  h1 { font-size: 1.2rem }
  .answer { font-size: 1.35rem }
  .detail, figcaption { font-size: .8rem }
  #answer img { max-height: 11rem; margin: auto }
}
@page { margin: 15mm }
@media print {
  html { font-size: 12px }
  body { font-size: 1rem; margin: 0; max-width: none; print-color-adjust: exact }
  nav, details { display: none }
  .table { overflow: visible; break-inside: avoid }
  th, td { padding: .2rem .4rem }
}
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

void Html::section(std::string_view id, std::string_view heading, std::string_view which) {
  if (!body_.empty()) body_ += "</section>\n";
  if (!body_.empty() && contents_.empty()) contents_at_ = body_.size();
  if (!body_.empty())
    contents_ += fmt::format("<a href=\"#{}\">{}</a>\n", escaped(id), escaped(heading));
  body_ += fmt::format("<section id=\"{}\">\n<h2>{}{}</h2>\n", escaped(id), escaped(heading),
                       escaped(which));
}

void Html::group(std::string_view style, const std::function<void()>& fill) {
  body_ += fmt::format("<div class=\"{}\">\n", escaped(style));
  fill();
  body_ += "</div>\n";
}

void Html::facts(const std::vector<std::array<std::string, 2>>& pairs) {
  body_ += "<dl>\n";
  for (const auto& [name, value] : pairs)
    body_ += fmt::format("<dt>{}</dt><dd>{}</dd>\n", escaped(name), escaped(value));
  body_ += "</dl>\n";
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
  // A PNG file has its width here, high byte first. The text of a wide one needs a whole row.
  const bool is_wide =
      static_cast<unsigned char>(png[18]) * 256 + static_cast<unsigned char>(png[19]) > 760;
  if (is_wide) body_ += "<div class=\"wide\">";
  drawing(caption, fmt::format(R"(<img alt="{}" src="data:image/png;base64,{}">)", escaped(caption),
                               base64(png)));
  if (is_wide) body_ += "</div>\n";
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
{5}<nav>
{2}</nav>
{3}</section>
</body>
</html>
)",
                     escaped(title), kStyle, contents_, body_.substr(contents_at_), mark,
                     body_.substr(0, contents_at_));
}

}  // namespace knmesh::page
