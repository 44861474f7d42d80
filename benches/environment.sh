# Sourced by the scripts beside it.
benches=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
target=${CARGO_TARGET_DIR:-$benches/../target}
export PYTHONPATH=$benches PYTHONDONTWRITEBYTECODE=1

# Usage: environment NAME REQUIREMENTS…
# Sets $python to that of a virtual environment which has these files' packages.
environment() {
  local folder=$target/$1 file
  shift
  python=$folder/bin/python
  if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "error: the benchmark needs Python 3.11 or later" >&2
    exit 2
  fi
  [[ -x $python && -x $folder/bin/pip ]] || python3 -m venv --clear "$folder"
  for file; do
    if ! cmp --silent "$benches/$file" "$folder/$file"; then
      "$python" -m pip install --quiet --disable-pip-version-check -r "$benches/$file" >&2
      cp "$benches/$file" "$folder/$file"
    fi
  done
}
