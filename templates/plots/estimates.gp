# The estimates of one event, one in each row.
eval with_height(110 + 28 * series)
unset key
set lmargin 20
set rmargin 4
set ytics noenhanced scale 0
set yrange [series + 0.7 : 0.3]
if (logarithmic) {
    left = decade_below(y_min)
    set logscale x
    set format x "10^{%T}"
    set xrange [left : probability_above(y_max)]
} else {
    low = -larger(-y_min, -0.99)
    high = larger(y_max, 1.01)
    left = low - margin(low, high)
    set xrange [left : high + margin(low, high)]
    set arrow from first 1, graph 0 to first 1, graph 1 nohead linecolor rgb black back
}

plot for [i = 1:series] data index i - 1 using (left):(i):ytic(titles[i]) with points \
        pointtype -1, \
    for [i = 1:series] data index i - 1 using 4:(i):(larger($3, left)):4 with xerrorbars \
        linecolor rgb colours[i] linewidth 1.4 pointtype -1, \
    for [i = 1:series] data index i - 1 using 2:(i) with points \
        linecolor rgb colours[i] pointtype markers[i], \
    for [i = 1:series] data index i - 1 using (valid(2) ? $2 : $4):(i):(doubt(strcol(5))) \
        with labels offset 1.1, 0.5 textcolor rgb colours[i]
