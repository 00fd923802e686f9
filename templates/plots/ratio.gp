# The axis always spans 1% either side of a perfect match.
low = -larger(-y_min, -0.99)
high = larger(y_max, 1.01)
set yrange [low - margin(low, high) : high + margin(low, high)]
set arrow from graph 0, first 1 to graph 1, first 1 nohead linecolor rgb black back

plot for [i = 1:series] data index i - 1 using 1:2 with linespoints title titles[i] \
        linecolor rgb colours[i] dashtype dashes[i] linewidth 1.4 \
        pointtype markers[i] pointsize 0.8, \
    for [i = 1:series] data index i - 1 using 1:2:(doubt(strcol(5))) with labels \
        notitle offset 1.1, 0.2 textcolor rgb colours[i]
