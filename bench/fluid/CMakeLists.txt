target_sources(pbf_bench PRIVATE
  agreement.c
  scenes.c
  state.c
)
