# The length of a mean wake and its standard error. Each file has the line behind the body, averaged
# from the same start over one more block of time. `rear` is the x at which the body ends.

# Where the last backflow of a profile ends.
function wake_of(speed,    k, end) {
  for (k = 2; k <= points; k++) {
    if (speed[k - 1] < 0 && speed[k] >= 0)
      end = x[k - 1] + (x[k] - x[k - 1]) * speed[k - 1] / (speed[k - 1] - speed[k])
  }
  return end - rear
}

FNR == 1 { blocks++; next }
{ points = FNR - 1; x[points] = $3; mean[blocks, points] = $6 }

END {
  for (b = 1; b <= blocks; b++) {
    for (k = 1; k <= points; k++) {
      own[k] = b * mean[b, k] - (b - 1) * mean[b - 1, k]
      whole[k] = mean[b, k]
    }
    sum += wake_of(own)
    squares += wake_of(own) ^ 2
  }
  print wake_of(whole), sqrt((squares - sum ^ 2 / blocks) / (blocks - 1) / blocks)
}
