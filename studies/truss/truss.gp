# The data's blocks: 0 bars, 1 nodes, 2 loads, 3 the response.
eval svg(900, 330)
set termoption enhanced
unset grid
unset border
unset tics
set size ratio -1
set margins 0, 0, 0, 0
set xrange [-1.5:27]
set yrange [-4.6:5.6]
set key at 12, -3.4 center top horizontal reverse Left samplen 3 width 2
set style arrow 1 head filled size screen 0.012, 20 fixed linewidth 2 linecolor rgb black
set style arrow 2 heads filled size screen 0.009, 18 fixed linewidth 1 linecolor rgb black

# A pin on the left, a roller on the right.
do for [x in "0 24"] {
    set object polygon from x + 0, 0 to x - 0.45, -0.7 to x + 0.45, -0.7 to x + 0, 0 \
        fillstyle empty border rgb black
}
do for [x in "23.72 24.28"] {
    set object circle at x + 0, -0.84 radius 0.14 fillstyle empty border rgb black
}
set arrow from -0.8, -0.7 to 0.8, -0.7 nohead linewidth 2 linecolor rgb black
set arrow from 23.2, -0.98 to 24.8, -0.98 nohead linewidth 2 linecolor rgb black

set arrow from 0, -2.2 to 24, -2.2 arrowstyle 2
set label "6 × 4 m" at 12, -2.7 center
set arrow from 25.2, 0 to 25.2, 2 arrowstyle 2
set label "2 m" at 25.4, 1

first_load = 4
plot data index 0 using 1:($5 == 0 ? $2 : NaN):3:4 with vectors nohead linewidth 4 \
         linecolor rgb blue title "{/:Italic A}_1, {/:Italic E}_1", \
     data index 0 using 1:($5 == 1 ? $2 : NaN):3:4 with vectors nohead linewidth 2 \
         linecolor rgb vermilion title "{/:Italic A}_2, {/:Italic E}_2", \
     data index 1 using 1:2:(0.13) with circles fillstyle solid 1 border rgb black \
         fillcolor rgb "white" notitle, \
     data index 2 using 1:($2 + 2):3:(1.8 * $4) with vectors arrowstyle 1 notitle, \
     data index 2 using 1:($2 + 2.6):(sprintf("{/:Italic P}_%d", $5 - first_load + 1)) \
         with labels notitle, \
     data index 3 using 1:($2 - 0.2):3:(1.3 * $4) with vectors arrowstyle 1 notitle, \
     data index 3 using ($1 + 0.6):($2 - 1):("{/:Italic u}") with labels notitle
