target_sources(pbf_bench PRIVATE
  agreement.c
  particle_columns.c
  particle_reader.c
  particle_writer.c
  scenes.c
  spacing.c
  state.c
)
