# Draws study.csv as study.png.
set terminal pngcairo size 1200,1260 font "DejaVu Sans,11"
set output "study.png"
set datafile separator ","
set datafile missing NaN
set logscale xy
set grid linetype 1 linecolor "#e0e0e0"

set autoscale fix
set offsets graph 0.02, graph 0.02, graph 0.03, graph 0.03
set key left bottom Left reverse opaque samplen 2

meshes = "uniform uniform-warm wall-distance fakhari q vorticity knudsen-4-levels knudsen"
colours = "#141414 #8c8c8c #d79614 #9646aa #1e8c50 #c83c1e #5fb4e6 #1e5aaf"
cases = "cavity cylinder cylinder"
array titles[3] = ["Cavity at Re = 1000, against Botella and Peyret", \
  "Schäfer-Turek 2D-2, against the finest uniform grid", "The same, by the mean drag"]
array errors[3] = ["RMSE on the worse centre line", "RMSE of the mean velocity", "Relative error"]
array costs[2] = ["Effective cells", "Wall time of the whole chain (s)"]
# The reference has no error, and is left out.
error(value) = value != 0 ? abs(value) : NaN

set multiplot layout 3,2
do for [row = 1:3] {
  do for [cost = 1:2] {
    set title titles[row]
    set xlabel costs[cost]
    set ylabel errors[row]
    first_tick = cost == 1 ? 1000 : 0.125
    set xtics first_tick, 2 logscale
    set ytics 1e-6, sqrt(10) logscale format "%.0e"
    set mxtics 1
    set mytics 1
    rows(k) = sprintf("grep '^%s,%s,' study.csv", word(cases, row), word(meshes, k))
    present = ""
    do for [k = 1:words(meshes)] {
      if (system(rows(k)." || true") ne "") { present = present." ".k }
    }
    plot for [k in present] "< ".rows(k + 0) \
      using (column(3 + cost)):(error(column(row == 3 ? 7 : 6))) with linespoints \
      linecolor rgb word(colours, k + 0) linewidth (k == words(meshes) ? 3 : 1.5) pointtype 7 \
      title (row == 1 && cost == 2 ? word(meshes, k + 0) : "")
  }
}
unset multiplot
