# Lists the skips in a CTest log, with their reasons. CTest itself counts a test program as passed
# when some of its cases are skipped.

function report(reason) { print "  " test ": " reason }

/^[0-9]+\/[0-9]+ Test: / { test = $3; explained = 0 }
/^\[ RUN      \]/ { running = 1; explained = 0 }
/^skipped: / { report(substr($0, 10)); explained = 1 }
/^\[  SKIPPED \]/ && running && !explained { report($4 " gives no reason") }
/^\[(  SKIPPED |       OK |  FAILED  )\]/ { running = 0 }
