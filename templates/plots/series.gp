set logscale y
set format y "10^{%T}"
set yrange [decade_below(y_min) : probability_above(y_max)]

plot for [i = 1:series] data index i - 1 using 1:2 with lines title titles[i] \
    linecolor rgb colours[i] linewidth 1.6
