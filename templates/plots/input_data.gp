# The first series is the measured values, and each other one a family.
set xrange [-4.75 : 4.75]
set xtics ("10^{-6}" -4.75, "10^{-3}" -3.09, "0.05" -1.645, "0.5" 0, "0.95" 1.645, \
    "1−10^{-3}" 3.09, "1−10^{-6}" 4.75)
# A heavy tail would squeeze the values into a line.
span = highs[1] - lows[1]
low = larger(y_min, lows[1] - 2 * span)
high = -larger(-y_max, -highs[1] - 2 * span)
set yrange [low - margin(low, high) : high + margin(low, high)]

plot for [i = 2:series] data index i - 1 using 1:2 with lines title titles[i] \
        linecolor rgb colours[i] dashtype dashes[i] linewidth (i == 2 ? 2.4 : 1.5), \
    data index 0 using 1:2 with points title titles[1] linecolor rgb black pointtype 7 pointsize 0.5
