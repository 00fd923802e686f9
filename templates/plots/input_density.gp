# A panel for each series. `discrete` and `marks` have a word for each.
across = series == 1 ? 1 : 2
down = (series + across - 1) / across
eval with_height(series == 1 ? 240 : 160 * down)
unset key
unset ylabel
set grid noytics
set multiplot layout down, across

do for [i = 1:series] {
    set autoscale xy
    stats data index i - 1 using 1 nooutput
    low = STATS_min; high = STATS_max
    is_discrete = word(discrete, i) eq "1"
    unset arrow
    if (word(marks, i) ne "none") {
        mark = real(word(marks, i))
        low = -larger(-low, -mark); high = larger(high, mark)
        set arrow from mark, graph 0 to mark, graph 1 nohead front linecolor rgb black dashtype 2
    }
    pad = margin(low, high) * (is_discrete ? 3 : 1)
    set xrange [low - pad : high + pad]
    step = tic_step(low, high, across == 2 ? 6 : 9)
    if (is_discrete && step < 1 && high - low >= 1) { step = 1 }
    set xtics step
    set yrange [0 : 1.08 * highs[i]]
    set xlabel titles[i] noenhanced offset 0, 0.4
    if (is_discrete) {
        set border 3
        set ytics nomirror out scale 0.6 round_step(highs[i] / 4)
        set lmargin -1
        plot data index i - 1 using 1:2 with impulses linecolor rgb blue linewidth 4
    } else {
        set border 1
        unset ytics
        set lmargin 2
        plot data index i - 1 using 1:2 with filledcurves y=0 fillcolor rgb "#CCE3F0", \
            data index i - 1 using 1:2 with lines linecolor rgb blue linewidth 1.6
    }
}
unset multiplot
