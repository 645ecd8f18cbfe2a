#!/bin/sh
# The key of a recording, in the forms that MIREX calls for: see --help, or docs/mirex.md.
self=$0
while [ -L "$self" ]; do
    link=$(readlink -- "$self")
    case $link in /*) self=$link ;; *) self=$(dirname -- "$self")/$link ;; esac
done
export PYTHONSAFEPATH=1 # a stray numpy.py in the working folder must not be imported
exec sh -- "$(dirname -- "$self")/python.sh" -m chordrec mirex key "$@"
