# Each series is one input.
eval with_height(130 + 26 * series)
set grid noytics
set key width 0
set ytics scale 0
set xrange [0 : 1.05 * y_max]
set yrange [series + 0.7 : 0.3]

plot data using 2:1:(0):2:($1 - 0.36):1:ytic(titles[int($1)]) with boxxyerror \
        title "First-order" fillcolor rgb blue fillstyle solid noborder, \
    data using 3:1:(0):3:1:($1 + 0.36) with boxxyerror \
        title "Total" fillcolor rgb orange fillstyle solid noborder
