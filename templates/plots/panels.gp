# A panel for each series.
across = series == 1 ? 1 : 2
down = (series + across - 1) / across
eval with_height(series == 1 ? 380 : 270 * down)
unset key
set multiplot layout down, across
