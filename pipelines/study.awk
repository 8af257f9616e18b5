# Turns study.csv into a Markdown table for each case.
NR == 1 { next }
$1 != last {
  last = $1
  drag = $1 == "cylinder"
  printf "%s**%s**\n\n", (NR > 2 ? "\n" : ""), $1
  print "| Mesh | Resolution or budget | Effective cells | Wall time | Velocity error |" (drag ? " Drag error |" : "")
  print "|---|---|---|---|---|" (drag ? "---|" : "")
}
$4 == "" { print "| " $2 " | " $3 " | failed | | |" (drag ? " |" : ""); next }
{
  printf "| %s | %s | %d | %.1f s | %.5f |", $2, $3, $4, $5, $6
  print (drag ? sprintf(" %+.2f%% |", 100 * $7) : "")
}
