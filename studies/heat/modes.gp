# The data has a block for each mode.
eval svg(940, 760)
unset grid
unset key
unset xtics
unset ytics
set border 15 linewidth 0.5
set size ratio -1
set xrange [-0.5:0.5]
set yrange [-0.5:0.5]
stats [*:*] [*:*] data using (abs($3)) nooutput
set cbrange [-STATS_max:STATS_max]
set palette defined (-1 blue, 0 "white", 1 vermilion)
set cblabel "basis function"
unset colorbox
set multiplot layout 4, 5 margins 0.02, 0.87, 0.02, 0.955 spacing 0.012, 0.045
do for [mode = 1:20] {
    set label 1 sprintf("%d", mode) at graph 0.5, 1.09 center
    if (mode == 20) {
        set colorbox user origin 0.89, 0.25 size 0.02, 0.5
    }
    plot data index (mode - 1) using 1:2:3 with image
}
unset multiplot
