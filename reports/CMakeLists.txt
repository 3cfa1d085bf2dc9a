pbf_add_layer(reports)
target_sources(pbf_reports PRIVATE
  run.c
)
target_link_libraries(pbf_reports PUBLIC pbf_common)
add_subdirectory(plots)
