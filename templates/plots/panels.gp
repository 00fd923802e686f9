# A panel for each series.
across = series == 1 ? 1 : series == 2 || series == 4 ? 2 : 3
down = (series + across - 1) / across
eval svg(series == 1 ? 560 : 120 + 280 * across, series == 1 ? 480 : 320 * down)
set termoption enhanced
unset key
set multiplot layout down, across
