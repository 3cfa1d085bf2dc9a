# pbf_embed(TARGET NAME FILE HEADER) puts a file's bytes into the target as the array NAME, with
# NAME_size, both of which HEADER declares.
function(pbf_embed target name file header)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "@header@"
const unsigned char @name@[] = {@bytes@};
const size_t @name@_size = sizeof @name@;
]])
  target_sources(${target} PRIVATE ${source})
endfunction()
