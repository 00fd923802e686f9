bottom = decade_below(y_min)
set logscale y
set format y "10^{%T}"
set yrange [bottom : probability_above(y_max)]

plot for [i = 1:series] data index i - 1 using 1:2:(larger($3, bottom)):4 with yerrorbars \
        notitle linecolor rgb colours[i] linewidth 0.8 pointtype -1, \
    for [i = 1:series] data index i - 1 using 1:2 with linespoints title titles[i] \
        linecolor rgb colours[i] dashtype dashes[i] linewidth 1.4 \
        pointtype markers[i] pointsize 0.8, \
    for [i = 1:series] data index i - 1 using 1:2:(doubt(strcol(5))) with labels \
        notitle offset 1.1, 0.2 textcolor rgb colours[i]
