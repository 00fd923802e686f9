# Each axis fills the box, whatever its length.
across = series == 1 ? 1 : 2
down = (series + across - 1) / across
eval with_height(series == 1 ? 420 : 250 * down)
set view 62, 32, 1
set xyplane 0
set border 895
unset grid
set xrange [low1 : high1]; set yrange [low2 : high2]; set zrange [low3 : high3]
set xtics tic_step(low1, high1, 5) offset 0, -0.4
set ytics tic_step(low2, high2, 5) offset 1, -0.2
set ztics tic_step(low3, high3, 5)
set cbtics round_step((value_max - value_min + 2 * pad) / 8)
set xlabel offset 1, 0.3
set ylabel offset -2, 0.3
set zlabel z_label noenhanced offset 2.5, 0
dot = (series == 1 ? 14.0 : 7.0) / larger(spots**(1.0 / 3), 7)
set multiplot

do for [i = 1:series] {
    set size 0.8 / across, 1.0 / down
    set origin 0.8 * ((i - 1) % across) / across, 1 - ((i - 1) / across + 1.0) / down
    set title titles[i] noenhanced offset 0, 0.2
    unset colorbox
    if (i == 2) { unset label 1 }
    if (i == series) { set colorbox user origin screen 0.82, 0.15 size screen 0.028, 0.75 }
    splot data index i - 1 using 1:2:3:4 with points pointtype 7 pointsize dot linecolor palette
}
unset multiplot
