def sensors: "knudsen", "vorticity", "q", "fakhari";

def row: "| " + (map(tostring) | join(" | ")) + " |";

# With that many decimals.
def fixed($digits):
  if . == null then "none"
  else
    (. * pow(10; $digits) | round) as $whole
    | ($whole | fabs | tostring) as $text
    | (([range($digits + 1 - ($text | length)) | "0"] | join("")) + $text) as $padded
    | (if $whole < 0 then "-" else "" end) + $padded[:-$digits] + "." + $padded[-$digits:]
  end;

# With commas between the thousands.
def grouped: round | tostring | [scan("\\d{1,3}(?=(?:\\d{3})*$)")] | join(",");

# With one digit.
def short: if . == 0 then "0" else (log10 | floor) as $power | "\(. / pow(10; $power) | round)e\($power)" end;

# Of what knmesh-info gives: the cells along each axis, or the first axis on the first and last level.
def grid:
  (.cells_per_level | length) as $levels
  | if $levels == 1 then .grid | map(tostring) | join(" × ")
    else "\(.grid[0]) to \(.grid[0] * pow(2; $levels - 1))" end;
