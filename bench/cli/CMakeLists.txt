target_sources(pbf_bench PRIVATE
  command_table.c
  flags.c
  help.c
  parse.c
  settings.c
  values.c
)
