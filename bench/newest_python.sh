#!/bin/sh
# Prints the newest Python on the path or under pyenv, since pyaugmecon needs 3.12 or later.
for minor in 14 13 12; do
    for python in "python3.$minor" "${PYENV_ROOT:-$HOME/.pyenv}/versions/3.$minor".*/bin/python; do
        if "$python" -c "import venv, ensurepip" 2>/dev/null; then
            echo "$python"
            exit
        fi
    done
done
echo python3
