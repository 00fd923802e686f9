if (exists("by_size")) {
    set logscale x
    set xrange [x_min / 1.15 : x_max * 1.15]
    set xtics ()
    do for [i = 1:words(by_size)] { set xtics add (word(by_size, i) real(word(by_size, i))) }
} else {
    set xrange [x_min - margin(x_min, x_max) : x_max + margin(x_min, x_max)]
    set xtics tic_step(x_min, x_max, 8)
}
