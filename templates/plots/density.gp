if (logarithmic) {
    set logscale y
    set format y "10^{%T}"
    set yrange [decade_below(y_min) : decade_above(y_max)]
} else {
    set yrange [0 : 1.05 * y_max]
}

# `designs` has each series' design size, or 0 for one that belongs in every panel.
panels = larger(words(panel_sizes), 1)
if (panels > 1) {
    eval svg(1040, 380 * ((panels + 1) / 2))
    set termoption enhanced
    set key outside top center horizontal samplen 2 font ",12"
    set multiplot layout (panels + 1) / 2, 2
}
do for [panel = 1:panels] {
    members = ""
    do for [i = 1:series] {
        if (panels == 1 || word(designs, i) eq "0" || word(designs, i) eq word(panel_sizes, panel)) {
            members = members . " " . i
        }
    }
    plot for [m in members] data index int(m) - 1 using 1:2 with linespoints title titles[int(m)] \
        linecolor rgb colours[int(m)] dashtype dashes[int(m)] linewidth 1.6 \
        pointtype markers[int(m)] pointsize 0.7 pointnumber 9 + int(m)
}
if (panels > 1) { unset multiplot }
