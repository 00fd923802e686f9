# The data's blocks: 0 members, 1 nodes, 2 loads, 3 the response.
eval svg(860, 560)
set termoption enhanced
unset grid
unset border
unset tics
unset key
set size ratio -1
set margins 0, 0, 0, 0
set xrange [-5.5:32.5]
set yrange [-3.2:21.5]
set style arrow 1 head filled size screen 0.014, 20 fixed linewidth 2 linecolor rgb black
set style arrow 2 heads filled size screen 0.009, 18 fixed linewidth 1 linecolor rgb black

# Sections 0 to 3 are the columns', and 4 to 7 the beams'.
is_column(section) = section < 4
tag(section) = sprintf("%s_%d", is_column(section) ? "C" : "B", int(section) % 4 + 1)
# The dimensions stand below the ground floor's bays, and beside the rightmost columns.
below = -1.7
beside = 28.6
if_bay(y, dx) = dx > 0 && y < 5 ? below : NaN
if_storey(x, dy) = dy > 0 && x > 24 ? beside : NaN

plot data index 0 using 1:(is_column($5) ? $2 : NaN):3:4 with vectors nohead linewidth 3.5 \
         linecolor rgb blue, \
     data index 0 using 1:(is_column($5) ? NaN : $2):3:4 with vectors nohead linewidth 2.5 \
         linecolor rgb vermilion, \
     data index 0 using ($1 + $3 / 2 + (is_column($5) ? 0.85 : 0)): \
         ($2 + (is_column($5) ? $4 / 2 : 0.75)):(tag($5)) with labels, \
     data index 1 using ($1 - 0.8):($5 == 1 ? $2 : NaN):(1.6):(0) with vectors nohead linewidth 2.5 \
         linecolor rgb black, \
     for [i = 0:4] data index 1 using ($1 - 0.7 + 0.37 * i):($5 == 1 ? $2 : NaN):(-0.35):(-0.45) \
         with vectors nohead linewidth 1 linecolor rgb black, \
     data index 2 using ($1 - 3):2:(2.8 * $3):4 with vectors arrowstyle 1, \
     data index 2 using ($1 - 3.8):2:(sprintf("{/:Italic P}_%d", $5 + 1)) with labels, \
     data index 3 using ($1 + 0.2):2:(2.2 * $3):4 with vectors arrowstyle 1, \
     data index 3 using ($1 + 1.2):($2 + 0.8):("{/:Italic u}") with labels, \
     data index 0 using 1:(if_bay($2, $3)):3:4 with vectors arrowstyle 2, \
     data index 0 using ($1 + $3 / 2):(if_bay($2, $3) - 0.7):(sprintf("%g m", $3)) with labels, \
     data index 0 using (if_storey($1, $4)):2:3:4 with vectors arrowstyle 2, \
     data index 0 using (if_storey($1, $4) + 0.3):($2 + $4 / 2):(sprintf("%g m", $4)) \
         with labels left
