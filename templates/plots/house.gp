# The house style. "gnuplot FILE.gp", from any folder, draws the .svg beside this file.

if (exists("ARG0")) {
    slash = 0
    do for [i = 1:strlen(ARG0)] {
        if (ARG0[i:i] eq "/") { slash = i }
    }
    if (slash > 0) {
        folder = ARG0[1:slash]
        cd folder
    }
}

data = name . ".dat"

# "eval svg(width, height)" gives the picture another size.
svg(width, height) = sprintf('set terminal svg size %d,%d dynamic noenhanced', width, height) \
    . ' font "Helvetica,14" background "white"'
eval svg(760, 460)
if (!exists("to_stdout")) { set output name . ".svg" }

# Okabe and Ito's colours, which colour-blind readers can tell apart.
blue = "#0072B2"; vermilion = "#D55E00"; green = "#009E73"; orange = "#E69F00"
purple = "#CC79A7"; sky = "#56B4E9"; black = "#000000"; grey = "#808080"
set for [i = 1:8] linetype i linewidth 1.5 linecolor rgb \
    word(blue." ".vermilion." ".green." ".orange." ".purple." ".sky." ".black." ".grey, i)
set linetype cycle 8
set dashtype 2 (8, 4)
set dashtype 3 (10, 3, 2, 3)
set dashtype 4 (2, 3)
# Five stops of viridis.
set palette defined (0 "#440154", 1 "#3B528B", 2 "#21918C", 3 "#5EC962", 4 "#FDE725")

set border 3
set tics nomirror out scale 0.6, 0.3
set grid linetype 8 linecolor rgb "#DDDDDD" linewidth 0.6
set key outside right top Left reverse samplen 3 spacing 1.15 width -1
