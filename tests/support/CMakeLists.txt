target_sources(pbf_tests PRIVATE
  scratch.c
  solver_run.c
  states.c
)
