eval with_key(2)
set xrange [x_min - margin(x_min, x_max) : x_max + margin(x_min, x_max)]
set xtics ceil(tic_step(x_min, x_max, 8))
# The search has a noise of its own, which a closer view would show as wandering.
room = larger(margin(y_min, y_max), 0.02 * abs(y_max))
set yrange [y_min - room : y_max + room]

plot data using 1:2 with linespoints title titles[1] linecolor rgb green linewidth 1.6 \
        pointtype 7 pointsize 0.35, \
    data using 1:3 with lines title "Result" linecolor rgb black dashtype 2 linewidth 1.2
