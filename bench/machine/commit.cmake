# Writes the commit of SOURCE to the header OUTPUT, which is left untouched if it says so already.

function(git result)
  execute_process(COMMAND git --no-optional-locks ${ARGN} WORKING_DIRECTORY ${SOURCE}
                  OUTPUT_VARIABLE output OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  set(${result} "${output}" PARENT_SCOPE)
endfunction()

set(commit unknown)
# An archive that was unpacked inside another repository must not take that one's commit.
if(EXISTS ${SOURCE}/.git)
  git(head rev-parse --verify --short=12 HEAD)
  git(changes status --porcelain --untracked-files=no)
  if(NOT head STREQUAL "")
    set(commit ${head})
    if(NOT changes STREQUAL "")
      string(APPEND commit -dirty)
    endif()
  endif()
endif()
file(CONFIGURE OUTPUT ${OUTPUT} CONTENT "#define BUILD_COMMIT \"${commit}\"\n")
