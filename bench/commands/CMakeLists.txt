target_sources(pbf_bench PRIVATE
  list.c
  report.c
  run.c
  simulate.c
  verify.c
)
