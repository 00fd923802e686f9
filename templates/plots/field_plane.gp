# True to scale, unless that would leave a sliver.
shape = (high2 - low2) / (high1 - low1)
across = series == 1 || shape < 0.4 ? 1 : 2
down = (series + across - 1) / across
left = 68.0; gap = 52.0; foot = 58.0; head = 32.0; bar = 118.0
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
# Half a pixel of the raster lies beyond the outermost points.
set xrange [low1 - (high1 - low1) / 126 : high1 + (high1 - low1) / 126]
set yrange [low2 - (high2 - low2) / 126 : high2 + (high2 - low2) / 126]
set xtics tic_step(low1, high1, panel_width / 32) offset 0, 0.4
set ytics round_step((high2 - low2) * larger(18 / panel_height, 0.13))
set cbtics round_step((value_max - value_min + 2 * pad) * larger(22 / (height - foot - head), 0.13))
bar_left = left + across * (panel_width + gap) - gap + 14
set multiplot

do for [i = 1:series] {
    place = (i - 1) % across; row = (i - 1) / across
    edge = left + place * (panel_width + gap)
    top = height - head - row * (panel_height + 2 * head)
    set lmargin at screen edge / 560; set rmargin at screen (edge + panel_width) / 560
    set tmargin at screen top / height; set bmargin at screen (top - panel_height) / height
    set title titles[i] noenhanced offset 0, -0.9
    set xlabel (row == down - 1 ? x_label : "") offset 0, 1
    set ylabel (place == 0 ? y_label : "") offset 1.5, 0
    unset colorbox
    if (i == 2) { unset label 1 }
    if (i == series) {
        set colorbox user origin screen bar_left / 560, foot / height \
            size screen 16.0 / 560, (height - foot - head) / height
    }
    plot data index i - 1 using 1:2:3 with image
}
unset multiplot
