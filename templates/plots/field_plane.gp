# True to scale, unless that would leave a sliver.
shape = (high2 - low2) / (high1 - low1)
across = series == 1 || shape < 0.4 ? 1 : 2
down = (series + across - 1) / across
left = 68.0; gap = 52.0; foot = 55.0; head = 30.0; bar = 112.0
panel_width = (560 - left - bar - gap * (across - 1)) / across
panel_height = larger(panel_width * shape, 70)
if (panel_height > 380) {
    panel_height = 380.0
    panel_width = larger(panel_height / shape, 120)
}
height = foot + down * (panel_height + head) + (down - 1) * head
eval with_height(ceil(height))
unset grid
set border 15
set xrange [low1 : high1]
set yrange [low2 : high2]
set xtics tic_step(low1, high1, panel_width / 45)
set ytics round_step((high2 - low2) * 30 / panel_height)
bar_left = left + across * (panel_width + gap) - gap + 14
set multiplot

do for [i = 1:series] {
    place = (i - 1) % across; row = (i - 1) / across
    edge = left + place * (panel_width + gap)
    top = height - head - row * (panel_height + 2 * head)
    set lmargin at screen edge / 560; set rmargin at screen (edge + panel_width) / 560
    set tmargin at screen top / height; set bmargin at screen (top - panel_height) / height
    set title titles[i] noenhanced offset 0, -0.9
    set xlabel (row == down - 1 ? x_label : "")
    set ylabel (place == 0 ? y_label : "")
    unset colorbox
    if (i == series) {
        set colorbox user origin screen bar_left / 560, foot / height \
            size screen 16.0 / 560, (height - foot - head) / height
    }
    plot data index i - 1 using 1:2:3 with image
}
unset multiplot
