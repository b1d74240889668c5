#!/bin/sh
# Runs one cmocka program for `make check`, and mends its Test Anything Protocol: cmocka writes a plan for each
# group, and calls a skipped test "not ok". With ALFELD_NO_SKIPS set, as in CI, a skipped test fails.
{ "$@" || echo "# exit status $?"; } | awk '
    /^1\.\.[0-9]+$/ { planned += substr($0, 4); next }
    /^(not )?ok [0-9]+ # SKIP/ {
        print (ENVIRON["ALFELD_NO_SKIPS"] ? "not ok - skipped: " $NF : "ok - " $NF " # SKIP"); next
    }
    /^(not )?ok [0-9]+/ { failed = failed || /^not/; sub(/ok [0-9]+/, "ok") }
    /# exit status [0-9]+$/ { status = $NF }
    { print }
    END { if (planned) print "1.." planned; exit failed ? 0 : status }'
