# Draws the Taylor-Green vortex and the channels of `make turbulence` as profiles.png. `reference`
# is the folder of the direct simulations, whose friction velocities scale both their curves and ours.
set terminal pngcairo size 1200,860 font "DejaVu Sans,11"
set output "profiles.png"
set datafile separator ","
set grid linetype 1 linecolor "#e0e0e0"
set multiplot layout 2,2
set key samplen 2
do for [k = 1:4] {
  set linetype k linecolor rgb word("#1e5aaf #c83c1e #1e8c50 #9646aa", k) linewidth 1.5 pointtype 7 pointsize 0.7
}
dns(name) = reference."/".name.".csv"
# Both halves of a channel are drawn, each from its own wall.
height(y) = y < 1 ? y : 2 - y

set title "Taylor-Green vortex, Re = 1600"
set xlabel "t"
set ylabel "Kinetic energy"
plot dns("taylor_green_re1600") skip 3 with lines linecolor "black" title "DNS", \
  "taylor-green.csv" with points linetype 1 title "128³ cells"

set title "Channels: mean velocity"
set xlabel "y⁺"
set ylabel "U⁺"
set logscale x
set key left top
plot [1:2000] dns("moser1999_channel_retau180") skip 3 using (178.12 * $1):2 with lines linecolor "black" title "DNS", \
  dns("lee2015_channel_retau2000") skip 3 using (1994.76 * $1):2 with lines linecolor "black" notitle, \
  "channel-180.csv" skip 1 using (178.12 * height($1)):(15.679 * $3) with points linetype 1 title "Re_τ = 180, resolved", \
  "channel-2000.csv" skip 1 using (1994.76 * height($1)):(21.796 * $3) with points linetype 2 title "Re_τ = 2000, wall functions"
unset logscale

set title "Channel, Re_τ = 180: rms velocity"
set ylabel "rms⁺"
set key right top
plot [0:180] for [k = 1:3] dns("moser1999_channel_retau180") skip 3 using (178.12 * $1):(sqrt(column(2 + k))) \
    with lines linecolor "black" title (k == 1 ? "DNS" : ""), \
  for [k = 1:3] "channel-180.csv" skip 1 using (178.12 * height($1)):(15.679 * column(5 + k)) \
    with points linetype k title word("u v w", k)

set title "Channel, Re_τ = 180: Reynolds shear stress"
set ylabel "−uv⁺"
stats "channel-180.csv" skip 1 using 2 nooutput
plot [0:180] dns("moser1999_channel_retau180") skip 3 using (178.12 * $1):(-$6) with lines linecolor "black" title "DNS", \
  for [k = 1:2] "channel-180.csv" skip 1 \
    using (178.12 * height($1)):(($2 < 1.5 * STATS_min) == (k == 1) ? ($1 < 1 ? -1 : 1) * 15.679**2 * $13 : NaN) \
    with points linetype k title word("fine coarse", k)." level"
unset multiplot
