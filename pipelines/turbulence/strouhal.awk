# The mean frequency of shedding and its standard error, from a table of forces after the time
# `from`. A period ends where the lift coefficient rises through 0.5, having been below -0.5.

NR > 1 && $2 > from {
  if ($4 < -0.5) low = 1
  if (low && $4 > 0.5) {
    if (last) { periods++; sum += $2 - last; squares += ($2 - last) ^ 2 }
    last = $2
    low = 0
  }
}

END { print periods / sum, sqrt((squares - sum ^ 2 / periods) / (periods - 1) / periods) * (periods / sum) ^ 2 }
