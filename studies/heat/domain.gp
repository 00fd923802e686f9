eval svg(980, 500)
unset grid
unset key
set border 15
set size ratio -1
set xrange [-0.5:0.5]
set yrange [-0.5:0.5]
set tics out nomirror
set xtics 0.25
set ytics 0.25
set xlabel "x (m)" offset 0, 0.5
set ylabel "y (m)" offset 1.5, 0
set object 1 rectangle from 0.2, 0.2 to 0.3, 0.3 fillcolor rgb vermilion fillstyle solid 0.6 noborder
set object 2 rectangle from -0.3, -0.3 to -0.2, -0.2 fillcolor rgb blue fillstyle solid 0.6 noborder
set multiplot layout 1, 2 margins 0.09, 0.98, 0.14, 0.92 spacing 0.08

set arrow 1 from -0.5, 0.5 to 0.5, 0.5 nohead linewidth 5 linecolor rgb black
set label 1 "T = 0 °C" at 0, 0.545 center
set label 2 "insulated" at 0, -0.46 center
set label 3 "insulated" at -0.46, 0 center rotate by 90
set label 4 "insulated" at 0.46, 0 center rotate by 90
set label 5 "A: 2000 W/m³" at 0.25, 0.15 center
set label 6 "B: mean T" at -0.25, -0.15 center
plot NaN

unset arrow
unset label
unset ylabel
set label 1 "16,200 linear triangles" at 0, 0.545 center
plot data using 1:2:3:4 with vectors nohead linewidth 0.3 linecolor rgb black
unset multiplot
