target_sources(pbf_reports PRIVATE
  plot_phases.c
  plot_roofline.c
  plot_scaling.c
  print.c
  profile.c
  save.c
)
