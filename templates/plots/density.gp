if (logarithmic) {
    set logscale y
    set format y "10^{%T}"
    set yrange [decade_below(y_min) : decade_above(y_max)]
} else {
    set yrange [0 : 1.05 * y_max]
}

plot for [i = 1:series] data index i - 1 using 1:2 with linespoints title titles[i] \
    linecolor rgb colours[i] dashtype dashes[i] linewidth 1.6 \
    pointtype markers[i] pointsize 0.7 pointnumber 9 + i
