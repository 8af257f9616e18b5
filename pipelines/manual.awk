# Reads a tool's --help. `mode` is man; markdown, without the common flags; or common, for those alone.

function roff(text) {
  gsub(/\\/, "\\e", text)
  gsub(/-/, "\\-", text)
  return text ~ /^[.']/ ? "\\&" text : text
}

function cell(text) {
  gsub(/\|/, "\\|", text)
  return text
}

function table(common,    k) {
  print "\n| Argument | Meaning |\n|---|---|"
  for (k = 1; k <= count; k++)
    if ((group[k] == "Common:") == common) print "| `" cell(name[k]) "` | " cell(help[k]) " |"
}

/^Usage: / { usage = substr($0, 8); next }
!usage { if (NF) about[++lines] = $0; next }
/^[A-Z][a-z]*:$/ { section = $0; next }
!NF { next }
section == "Example:" { example = substr($0, 3); next }
# The help of a long flag begins on the next line.
/^   / { sub(/^ +/, ""); help[count] = help[count] $0; next }
{
  entry = substr($0, 3)
  gap = index(entry, "  ")
  if (!gap && length(entry) > 28 && substr(entry, 28, 1) == " " && substr(entry, 29) ~ /^[A-Z][a-z ]/) gap = 28
  group[++count] = section
  name[count] = gap ? substr(entry, 1, gap - 1) : entry
  help[count] = gap ? substr(entry, gap) : ""
  sub(/^ +/, "", help[count])
  sub(/ REQUIRED$/, "", name[count])
  sub(/,/, ", ", name[count]) && name[count] !~ /^-.,/ && sub(/, /, ",", name[count])
}

END {
  split(version, words, " ")
  tool = words[1]
  if (mode == "common") {
    print "\n## Every tool"
    table(1)
  } else if (mode == "markdown") {
    print "\n## " tool "\n"
    for (k = 1; k <= lines; k++) print about[k]
    print "\n```sh\n" example "\n```"
    table(0)
  } else {
    summary = about[1]
    for (k = 2; k <= lines; k++) summary = summary " " about[k]
    sub(/[.:]( .*)?$/, "", summary)
    print ".TH " toupper(roff(tool)) " 1 \"\" \"knmesh " words[2] "\""
    print ".SH NAME\n" roff(tool) " \\- " roff(tolower(substr(summary, 1, 1)) substr(summary, 2))
    print ".SH SYNOPSIS\n" roff(usage) "\n.SH DESCRIPTION"
    for (k = 1; k <= lines; k++) print roff(about[k])
    print ".SH OPTIONS"
    for (k = 1; k <= count; k++) print ".TP\n\\fB" roff(name[k]) "\\fR\n" roff(help[k])
    print ".SH EXAMPLE\n.nf\n" roff(example) "\n.fi"
    print ".SH EXIT STATUS\n0 done, 1 a tolerance was missed, 2 bad input, 3 the run failed."
    print ".SH SEE ALSO\nThe manual in share/doc/knmesh, and the cases in share/knmesh/examples."
  }
}
