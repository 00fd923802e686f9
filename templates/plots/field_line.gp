eval with_key(1)
low = -larger(-value_min, -median)
high = larger(value_max, median)
set xrange [low1 - margin(low1, high1) : high1 + margin(low1, high1)]
set yrange [low - margin(low, high) : high + margin(low, high)]

plot for [i = 1:series] data index i - 1 using 1:2 with linespoints notitle \
        linecolor rgb colours[i] linewidth 1.6 pointtype (spots > 40 ? -1 : 7) pointsize 0.4, \
    median with lines title "Median" linecolor rgb black dashtype 2 linewidth 1
