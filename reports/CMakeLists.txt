pbf_add_layer(reports)
target_sources(pbf_reports PRIVATE
  columns.c
  escape.c
  grid.c
  labels.c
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
  verdict.c
  verdict_output.c
)
target_link_libraries(pbf_reports PUBLIC pbf_common)
add_subdirectory(html)
add_subdirectory(plots)
