target_sources(pbf_bench PRIVATE
  advance.c
  caveat.c
  doubts.c
  footprint.c
  forecast.c
  plan.c
  progress.c
  record.c
  resume.c
  rig.c
  stage.c
  sweep.c
  trial.c
  turns.c
  waiting.c
  workload.c
)
