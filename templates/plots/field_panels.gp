# Panels of a field that share one scale of colours, which stands at the right.
unset key
pad = value_max > value_min ? 0 : margin(value_min, value_max)
set cbrange [value_min - pad : value_max + pad]
set cblabel value_label noenhanced
set cbtics tic_step(value_min, value_max, 12)
