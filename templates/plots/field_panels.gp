# Panels of a field that share one scale of colours, which stands at the right.
unset key
pad = value_max > value_min ? 0 : margin(value_min, value_max)
set cbrange [value_min - pad : value_max + pad]
set label 1 value_label noenhanced at screen 0.81, screen 1 left offset 0, -0.8
