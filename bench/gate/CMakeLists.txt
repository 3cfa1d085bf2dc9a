target_sources(pbf_bench PRIVATE
  duel.c
  gate_folder.c
)
