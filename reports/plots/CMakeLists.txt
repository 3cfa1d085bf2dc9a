target_sources(pbf_reports PRIVATE
  canvas.c
  colours.c
  gnuplot.c
  overview.c
  phases.c
  picture.c
  rows.c
  scaling.c
)
