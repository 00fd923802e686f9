low = -larger(-x_min, -y_min)
high = larger(x_max, y_max)
set xrange [low - margin(low, high) : high + margin(low, high)]
set yrange [low - margin(low, high) : high + margin(low, high)]
set xtics tic_step(low, high, 5)
set ytics tic_step(low, high, 5)

do for [i = 1:series] {
    set title titles[i] noenhanced offset 0, -0.6
    plot data index i - 1 using 1:2 with points linecolor rgb colours[i] pointtype 7 \
            pointsize 0.3, \
        x with lines linecolor rgb black linewidth 1
}
unset multiplot
