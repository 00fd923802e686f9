# Each realisation has two blocks of data: the temperatures, then their mean over B.
eval svg(1020, 480)

set contour
unset surface
set cntrparam levels incremental 1, 1, 40
set table $isotherms0
splot data index 0
set table $isotherms1
splot data index 2
unset table
array mean[2]
do for [i = 0:1] {
    stats data index (2 * i + 1) using 1 nooutput
    mean[i + 1] = STATS_max
}
stats data index 0:2:2 using 3 nooutput

unset grid
unset key
set border 15
set size ratio -1
set xrange [-0.5:0.5]
set yrange [-0.5:0.5]
set cbrange [0:ceil(STATS_max)]
set tics out nomirror
set xtics 0.25
set ytics 0.25
set xlabel "x (m)" offset 0, 0.5
set ylabel "y (m)" offset 1.5, 0
set cblabel "temperature (°C)"
set style rectangle front fillstyle empty border rgb "white" linewidth 2
set object 1 rectangle from 0.2, 0.2 to 0.3, 0.3 front
set object 2 rectangle from -0.3, -0.3 to -0.2, -0.2 front
set label 2 "A" at 0.33, 0.33 center front textcolor rgb "white"
set label 3 "B" at -0.25, -0.25 center front textcolor rgb "white"
unset colorbox
set multiplot layout 1, 2 margins 0.085, 0.895, 0.15, 0.92 spacing 0.08
do for [i = 0:1] {
    set label 1 sprintf("mean over B: %.2f °C", mean[i + 1]) at 0, 0.55 center
    if (i == 1) {
        unset ylabel
        set colorbox user origin 0.915, 0.16 size 0.018, 0.75
    }
    plot data index (2 * i) using 1:2:3 with image, \
         sprintf("$isotherms%d", i) using 1:2 with lines linewidth 0.6 linecolor rgb "white"
}
unset multiplot
