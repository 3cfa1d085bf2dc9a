target_sources(pbf_reports PRIVATE
  colours.c
  gnuplot.c
  picture.c
)
