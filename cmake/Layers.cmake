# pbf_add_layer(NAME) makes the library pbf_NAME from the current folder.
#
# Its headers are included as "NAME/file.h" through a folder that holds a link to this layer
# alone, so including a layer without linking it fails to compile.
function(pbf_add_layer name)
  set(root ${PROJECT_BINARY_DIR}/include/${name}-layer)
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${name} SYMBOLIC)
  add_library(pbf_${name} STATIC)
  target_include_directories(pbf_${name} PUBLIC ${root})
endfunction()
