target_sources(pbf_bench PRIVATE
  list.c
  machine.c
  report.c
  run.c
  simulate.c
  verify.c
)
