# A wild early prediction would squeeze the rest, so the axes reach only so far beyond the runs.
reach = 5 * margin(x_min, x_max)
low = larger(-larger(-x_min, -y_min), x_min - reach)
high = -larger(-larger(x_max, y_max), -x_max - reach)
set xrange [low - margin(low, high) : high + margin(low, high)]
set yrange [low - margin(low, high) : high + margin(low, high)]
set xtics tic_step(low, high, 8)
do for [i = 1:words(thresholds)] {
    at = real(word(thresholds, i))
    if (at >= low && at <= high) {
        set arrow from first at, graph 0 to first at, graph 1 nohead linecolor rgb threshold_colour
        set arrow from graph 0, first at to graph 1, first at nohead linecolor rgb threshold_colour
    }
}

# What lies beyond stands at the edge.
plot x with lines notitle linecolor rgb black linewidth 1, \
    for [i = 1:series] data index i - 1 using 1:(larger(low, -larger(-$2, -high))) with points \
        title titles[i] linecolor rgb colours[i] pointtype markers[i] pointsize 0.55
