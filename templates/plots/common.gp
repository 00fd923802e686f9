# Every plot is as wide as the others, so that the page shows their text equally large.
# Powers of ten need enhanced text. Names and units opt out of it.
with_height(height) = svg(560, height) . "; set termoption enhanced"
# The height of a plot whose key has so many entries.
with_key(entries) = with_height(360 + 22 * ((entries + 1) / 2))
eval with_key(series)
set key outside top center horizontal noenhanced samplen 2.5 width -2
set xlabel x_label noenhanced
set ylabel y_label noenhanced
set errorbars 0.6
# Error bars would blank out a disc around their centres; gnuplot takes 0 for its default.
set pointintervalbox 0.01
threshold_colour = "#B00020"

larger(a, b) = a > b ? a : b
decade_below(value) = 10.0**floor(log10(value) - 0.02)
decade_above(value) = 10.0**ceil(log10(value) + 0.02)
probability_above(value) = value > 0.8 ? 1.5 : decade_above(value)
margin(low, high) = high > low ? 0.04 * (high - low) : low == 0 ? 1 : 0.05 * abs(low)
# The round step that gives an axis at most `count` tics, or half as many where they are long.
round_up(value, unit) = unit * (value > 5 * unit ? 10 : value > 2 * unit ? 5 : 2)
round_step(value) = round_up(value, 10.0**floor(log10(value)))
is_long(size, span) = size >= 1e3 || size < 1e-2 || span < size / 50
tic_step(low, high, count) = round_step((high - low + 2 * margin(low, high)) / count \
    * (is_long(larger(abs(low), abs(high)), high - low) ? 2 : 1))
# A question mark, for a figure whose status is not ok.
doubt(status) = status eq "ok" ? "" : "?"
