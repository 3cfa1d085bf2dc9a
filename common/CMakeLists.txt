pbf_add_layer(common)
target_sources(pbf_common PRIVATE
  cells.c
  comments.c
  decimal.c
  files.c
  hash.c
  lines.c
  memory.c
  problem.c
  table.c
  text.c
)
target_link_libraries(pbf_common PUBLIC PkgConfig::jansson m PRIVATE csv)
