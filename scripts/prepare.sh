# Functions that install what is missing. The other scripts source this from the repository's root.

PDF_PACKAGES=(libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz0b libharfbuzz-subset0 fontconfig fonts-dejavu-core)

# need_packages NAME...: install Debian packages. Without the right to, print the command and stop.
need_packages() {
    local package missing=() sudo=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian. Make sure that you have what these packages provide: $*" >&2
        return
    fi
    for package in "$@"; do
        [ "$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null |
            grep -cx installed)" != 0 ] || missing+=("$package")
    done
    [ ${#missing[@]} != 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        sudo=(sudo --non-interactive)
        if ! "${sudo[@]}" true 2>/dev/null; then
            echo "System packages are missing. Run this line, then try again:" >&2
            echo "    sudo apt-get update && sudo apt-get install -y ${missing[*]}" >&2
            exit 1
        fi
    fi
    echo "Installing ${missing[*]}" >&2
    "${sudo[@]}" apt-get -qq update
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -qq install --no-install-recommends "${missing[@]}" >/dev/null
}

# need_environment FILE...: activate .venv, and install each requirements file that has changed.
need_environment() {
    local python=${PYTHON:-python3} file
    if ! .venv/bin/python -c 'import pip' 2>/dev/null; then
        # Debian's Python is an optimised build, and runs Django faster than a default one from pyenv.
        if [ -z "${PYTHON:-}" ] && /usr/bin/python3 -c 'import ensurepip, tomllib' 2>/dev/null; then
            python=/usr/bin/python3
        fi
        command -v "$python" >/dev/null || need_packages python3
        if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
            echo "Python 3.11 or later is needed. Name one in the PYTHON variable." >&2
            exit 1
        fi
        "$python" -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
        "$python" -m venv --clear .venv
    fi
    export PATH="$PWD/.venv/bin:$PATH"
    for file in "$@"; do
        cmp --silent "$file" ".venv/$file" && continue
        echo "Installing $file" >&2
        python -m pip install -qq --disable-pip-version-check --requirement "$file"
        cp "$file" ".venv/$file"
    done
}
