# Powers of ten need enhanced text. Names and units opt out of it.
set termoption enhanced
set key noenhanced
set xlabel x_label noenhanced
set ylabel y_label noenhanced
set errorbars 0.6

larger(a, b) = a > b ? a : b
decade_below(value) = 10.0**floor(log10(value) - 0.02)
decade_above(value) = 10.0**ceil(log10(value) + 0.02)
probability_above(value) = value > 0.8 ? 1.5 : decade_above(value)
margin(low, high) = high > low ? 0.04 * (high - low) : low == 0 ? 1 : 0.05 * abs(low)
# A question mark, for a figure whose status is not ok.
doubt(status) = status eq "ok" ? "" : "?"
