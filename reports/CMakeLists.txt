pbf_add_layer(reports)
target_sources(pbf_reports PRIVATE
  columns.c
  escape.c
  export_json.c
  export_tables.c
  grid.c
  labels.c
  merge.c
  paired.c
  record.c
  report.c
  run.c
  speedup.c
  statistics.c
  store_read.c
  store_write.c
  summary.c
  terminal.c
  unpaired.c
  verdict.c
  verdict_output.c
)
target_link_libraries(pbf_reports PUBLIC pbf_common)
add_subdirectory(html)
add_subdirectory(plots)
add_subdirectory(profile)
add_subdirectory(published)
