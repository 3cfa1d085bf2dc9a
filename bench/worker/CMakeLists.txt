target_sources(pbf_bench PRIVATE
  catalogue.c
  counters.c
  process.c
  protocol.c
  registry.c
  server.c
  solver_host.c
  usage.c
  worker.c
)
