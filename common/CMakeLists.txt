pbf_add_layer(common)
target_sources(pbf_common PRIVATE
  files.c
  memory.c
  problem.c
  text.c
)
target_link_libraries(pbf_common PUBLIC PkgConfig::jansson m PRIVATE csv)
