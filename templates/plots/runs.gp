low = y_min
high = y_max
do for [i = 1:words(thresholds)] {
    at = real(word(thresholds, i))
    low = -larger(-low, -at)
    high = larger(high, at)
    set arrow from graph 0, first at to graph 1, first at nohead linecolor rgb threshold_colour
}
set yrange [low - 3 * margin(low, high) : high + 3 * margin(low, high)]
set xtics ceil(tic_step(x_min, x_max, 8))
edge = fails_above ? high + 2 * margin(low, high) : low - 2 * margin(low, high)

plot for [i = 1:series] data index i - 1 using 1:(strcol(3) eq "edge" ? edge : $2) with points \
    title titles[i] linecolor rgb colours[i] pointtype markers[i] pointsize 0.55
