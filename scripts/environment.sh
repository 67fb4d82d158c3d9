# shellcheck shell=bash
# Shared by the scripts: `prepare FILE` makes .venv, installs FILE into it unless that is done, and puts it on PATH.
# Further arguments go to pip.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

find_python() {
    local name
    for name in ${PYTHON:-python3.11 python3 python}; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    echo "Wearout needs Python 3.11 or later. Install it, or set PYTHON to its path." >&2
    return 1
}

prepare() {
    local venv=$checkout/.venv python pins
    if ! "$venv/bin/python" -c 'import pip' 2>/dev/null; then
        python=$(find_python)
        echo "Making a virtual environment in $venv" >&2
        "$python" -m venv --clear "$venv"
    fi
    pins=$(cat "$checkout/requirements.txt" "$checkout/$1")
    if [ "$pins" != "$(cat "$venv/installed-$1" 2>/dev/null)" ]; then
        echo "Installing $1, which takes a minute or two the first time" >&2
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$checkout/$1" "${@:2}" >&2
        echo "$pins" >"$venv/installed-$1"
    fi
    export PATH=$venv/bin:$PATH
}
