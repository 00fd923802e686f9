# Each series is one input.
eval with_height(130 + 26 * series)
set grid noytics
set key width 0
set ytics scale 0
set xrange [0 : 1.05 * y_max]
set yrange [series + 0.7 : 0.3]
set style fill solid noborder

if (diffuse) {
    plot data using 4:1:(0):4:($1 - 0.32):($1 + 0.32):ytic(titles[int($1)]) with boxxyerror \
        title "Either way" fillcolor rgb grey
} else {
    plot data using 2:1:(0):2:($1 - 0.32):($1 + 0.32):ytic(titles[int($1)]) with boxxyerror \
            title "Resistance" fillcolor rgb blue, \
        data using 2:1:2:($2 + $3):($1 - 0.32):($1 + 0.32) with boxxyerror \
            title "Load" fillcolor rgb vermilion
}
