set logscale y
set format y "10^{%T}"
set xrange [x_min - margin(x_min, x_max) : x_max + margin(x_min, x_max)]
set xtics ceil(tic_step(x_min, x_max, 5))

do for [i = 1:series] {
    bottom = decade_below(lows[i])
    set title titles[i] noenhanced offset 0, -0.6
    set yrange [bottom : probability_above(highs[i])]
    plot data index i - 1 using 1:(larger($6, bottom)):7 with filledcurves \
            fillcolor rgb "#BFE6DA" fillstyle solid noborder, \
        "" index i - 1 using 1:5 with lines linecolor rgb black dashtype 2 linewidth 1.2, \
        "" index i - 1 using 1:2 with points linecolor rgb colours[i] pointtype 7 pointsize 0.3, \
        "" index i - 1 using (strcol(8) eq "answer" ? $1 : NaN):2:(larger($3, bottom)):4 \
            with yerrorbars linecolor rgb black linewidth 1.4 pointtype 7 pointsize 0.35
}
unset multiplot
