eval with_key(series + has_target)
if (logarithmic) {
    set logscale x
    set xrange [x_min / 1.2 : x_max * 1.2]
} else {
    set xrange [x_min - margin(x_min, x_max) : x_max + margin(x_min, x_max)]
    set xtics tic_step(x_min, x_max, 8)
}
if (as_probability) {
    set yrange [-0.02 : 1.02]
} else {
    set yrange [y_min - 1.5 * margin(y_min, y_max) : y_max + 1.5 * margin(y_min, y_max)]
}
# Where no point failed, or every point did, one end of the interval is all that is known.
known(estimate) = valid(estimate) ? column(estimate) : valid(3) ? column(3) : column(4)
lone(end) = valid(2) ? NaN : column(end)

plot for [i = 1:series] data index i - 1 using 1:2:3:4 with yerrorbars \
        notitle linecolor rgb colours[i] linewidth 0.9 pointtype -1, \
    for [i = 1:series] data index i - 1 using 1:2 with linespoints title titles[i] \
        linecolor rgb colours[i] linewidth 1.5 pointtype markers[i] pointsize 0.55, \
    for [i = 1:series] data index i - 1 using 1:(lone(3)) with points notitle \
        linecolor rgb colours[i] pointtype 8, \
    for [i = 1:series] data index i - 1 using 1:(lone(4)) with points notitle \
        linecolor rgb colours[i] pointtype 10, \
    for [i = 1:series] data index i - 1 using 1:(known(2)):(doubt(strcol(6))) with labels \
        notitle offset 1.1, 0.4 textcolor rgb colours[i], \
    for [i = 1:has_target * series] data index i - 1 using 1:5 with lines \
        title (i == 1 ? "Target" : "") linecolor rgb black dashtype 2 linewidth 1.2
