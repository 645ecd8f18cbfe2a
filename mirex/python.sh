#!/bin/sh
# Python, with this checkout's chordrec and all that it needs. The first run may install that into .venv.
#
#   python.sh -m chordrec song.mp3
#   python.sh --extra test -m pytest
self=$0
while [ -L "$self" ]; do
    link=$(readlink -- "$self")
    case $link in /*) self=$link ;; *) self=$(dirname -- "$self")/$link ;; esac
done
here=$(dirname -- "$self")

if [ -n "${CHORDREC_PYTHON:-}" ] && ! command -v "$CHORDREC_PYTHON" >/dev/null; then
    echo "chordrec: CHORDREC_PYTHON is $CHORDREC_PYTHON, which cannot be run" >&2
    exit 1
fi
for python in "${CHORDREC_PYTHON:-python3}" python python3.14 python3.13 python3.12 python3.11 python3.10; do
    if "$python" -IS -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null; then
        exec "$python" "$here/environment.py" "$@"
    fi
    [ -z "${CHORDREC_PYTHON:-}" ] || break
done
echo "chordrec: Python 3.10 or later is needed; put it on the PATH, or name it in CHORDREC_PYTHON" >&2
exit 1
