#!/bin/sh
# Installs what is missing on Debian 12 or 13: QGIS from apt, and the rest in .venv.
#
#     tools/setup.sh python | qgis | venv
#
# Each level includes those before it. Or, with micromamba, QGIS 3.44 in a folder of its own:
#
#     tools/setup.sh conda FOLDER
#
# Or, with micromamba and after venv, Wine and Windows's Python in build/windows:
#
#     tools/setup.sh windows NUMPY_SERIES...
set -eu
cd "$(dirname "$0")/.."

# PyQGIS belongs to this Python, which need not be the first on PATH.
python=/usr/bin/python3
qgis="make python3 qgis python3-qgis python3-gdal python3-numba python3-scipy python3-matplotlib
    fonts-dejavu-core"
numpy_types="numpy==1.24.4"

install_from_apt() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This system has no apt. Assuming that it has the equivalents of:" "$@"
        return
    fi
    missing=""
    for package in "$@"; do
        status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null || true)
        [ "$status" = installed ] || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0

    sudo=""
    [ "$(id -u)" = 0 ] || sudo=sudo
    echo "Installing with ${sudo:+sudo }apt-get:$missing"
    $sudo apt-get update --quiet || echo "Some package lists did not update. Trying those at hand."
    # shellcheck disable=SC2086
    $sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get install --quiet --yes --no-install-recommends $missing
}

make_venv() {
    # A venv is made for one Python and one set of requirements.
    wanted=$($python --version && echo "$numpy_types" && cat tools/requirements.txt)
    [ "$(cat .venv/made-for 2>/dev/null)" != "$wanted" ] || return 0

    echo "Installing the tools of tools/requirements.txt in .venv"
    .venv/bin/python -m pip --version >/dev/null 2>&1 ||
        $python -m venv --clear --system-site-packages .venv
    # GDAL's bindings and Numba are built for the system's NumPy, so pip must leave it be.
    numpy=$($python -c "import numpy; print(numpy.__version__)")
    .venv/bin/python -m pip install --quiet --requirement tools/requirements.txt "numpy==$numpy"
    # Only mypy reads this copy. NumPy's types change with each release, and so would its verdict.
    .venv/bin/python -m pip install --quiet --upgrade --target .venv/numpy-types --no-deps \
        --python-version 3.11 --only-binary :all: "$numpy_types"
    echo "$wanted" >.venv/made-for
}

make_conda() {
    if [ ! -x "$1/bin/qgis_process" ]; then
        echo "Installing QGIS 3.44 from conda-forge in $1"
        micromamba create --quiet --yes --prefix "$1" --channel conda-forge qgis=3.44 pip
    fi
    wanted=$(echo "$1" && cat tools/requirements.txt)
    [ "$(cat build/conda-venv/made-for 2>/dev/null)" != "$wanted" ] || return 0

    "$1/bin/python" -m venv --clear --system-site-packages build/conda-venv
    numpy=$("$1/bin/python" -c "import numpy; print(numpy.__version__)")
    # Of the tools, only those that the provider's tests need.
    grep -E '^(cma|hypothesis|pytest)' tools/requirements.txt >build/conda-venv/requirements.txt
    build/conda-venv/bin/python -m pip install --quiet --requirement build/conda-venv/requirements.txt \
        "numpy==$numpy" numba scipy matplotlib
    echo "$wanted" >build/conda-venv/made-for
}

make_windows_python() {
    [ ! -e build/windows/python/is-ready ] || return 0

    echo "Installing Windows's Python from conda-forge in build/windows"
    home=$PWD/build/windows/python
    rm -rf "$home" build/windows/wine
    micromamba create --quiet --yes --prefix "$home" --platform win-64 --channel conda-forge \
        python=3.12 pip
    # micromamba puts pure Python where this system would look for it.
    cp -R "$home/lib/python3.12/site-packages" "$home/Lib"
    # Wine 8 cannot serve _wmi, which Python can do without.
    rm -r "${home:?}/lib" "$home/DLLs/_wmi.pyd"
    tools/wine.sh winecfg -v win10
    touch "$home/is-ready"
}

# The wheels stay, for the plugin's installer to find.
make_windows_packages() {
    folder=build/windows/numpy-$1
    wanted=$(grep -E '^(cma|hypothesis|pytest~)' tools/requirements.txt &&
        printf '%s\n' colorama numba scipy "numpy==$1.*")
    [ "$(cat "$folder/made-for" 2>/dev/null)" != "$wanted" ] || return 0

    echo "Installing Windows's wheels for NumPy $1 in $folder"
    rm -rf "$folder" && mkdir -p "$folder"
    echo "$wanted" >"$folder/requirements.txt"
    set -- --quiet --platform win_amd64 --python-version 3.12 --only-binary :all: \
        --requirement "$folder/requirements.txt"
    .venv/bin/python -m pip download "$@" --dest "$folder/wheels"
    .venv/bin/python -m pip install "$@" --no-index --find-links "$folder/wheels" --no-compile \
        --no-warn-conflicts --ignore-requires-python --target "$folder/packages"
    echo "$wanted" >"$folder/made-for"
}

# shellcheck disable=SC2086
case "${1:-}" in
python) install_from_apt make python3 ;;
qgis) install_from_apt $qgis ;;
venv)
    install_from_apt $qgis python3-venv python3-pip git poppler-utils
    make_venv
    ;;
conda) make_conda "$2" ;;
windows)
    install_from_apt wine wine64
    make_windows_python
    shift
    for series in "$@"; do make_windows_packages "$series"; done
    ;;
*) echo "Usage: $0 python | qgis | venv | conda FOLDER | windows NUMPY_SERIES..." >&2 && exit 2 ;;
esac
