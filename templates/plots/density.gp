if (logarithmic) {
    set logscale y
    set format y "10^{%T}"
    set yrange [decade_below(y_min) : decade_above(y_max)]
} else {
    set yrange [0 : 1.05 * y_max]
}

# A threshold far beyond the curves would leave them no room, so the axis stops short of it.
low = x_min
high = x_max
do for [i = 1:words(thresholds)] {
    at = real(word(thresholds, i))
    if (at > 2 * x_min - x_max && at < 2 * x_max - x_min) {
        low = -larger(-low, -at)
        high = larger(high, at)
        set arrow from first at, graph 0 to first at, graph 1 nohead linecolor rgb threshold_colour
    }
}
set xrange [low - margin(low, high) : high + margin(low, high)]
set xtics tic_step(low, high, 8)

# `designs` has each series' design size, or 0 for one that belongs in every panel.
panels = larger(words(panel_sizes), 1)
if (panels > 1) {
    eval with_height(270 * panels)
    set multiplot layout panels, 1
}
do for [panel = 1:panels] {
    members = ""
    do for [i = 1:series] {
        if (panels == 1 || word(designs, i) eq "0" || word(designs, i) eq word(panel_sizes, panel)) {
            members = members . " " . i
        }
    }
    plot for [m in members] data index int(m) - 1 using 1:2 with lines title titles[int(m)] \
        linecolor rgb colours[int(m)] dashtype dashes[int(m)] linewidth 1.6
}
if (panels > 1) { unset multiplot }
