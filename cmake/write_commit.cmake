# Run at each build, with SOURCE and OUTPUT. Writes the commit of the sources as a C++ literal, and
# leaves the file alone if that has not changed. `git archive` puts the commit into commit.txt.
cmake_policy(VERSION 3.18)
file(STRINGS "${SOURCE}/cmake/commit.txt" commit REGEX "^[0-9a-f]+$")
if(NOT commit AND EXISTS "${SOURCE}/.git")
  execute_process(COMMAND git describe --always --abbrev=40 --dirty --exclude=*
                  WORKING_DIRECTORY "${SOURCE}" OUTPUT_VARIABLE commit
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT commit)
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT "\"@commit@\"\n" @ONLY)
