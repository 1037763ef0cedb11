#!/usr/bin/env bash
# Installs what is missing from one group of system packages, through apt or Homebrew.
set -euo pipefail
cd "$(dirname "$0")/.."

debian=""
homebrew=""

has() { command -v "$1" >/dev/null; }

want() {
    debian+=" $1"
    [[ -z ${2:-} || $homebrew == *" $2"* ]] || homebrew+=" $2"
}

want_models() {
    # Newer releases of the Fraktur model are named deu_latf.
    installed=$(tesseract --list-langs 2>/dev/null | sed s/deu_latf/frk/ || true)
    for model in "$@"; do
        grep -qx "$model" <<<"$installed" || want "tesseract-ocr-${model//_/-}" tesseract-lang
    done
}

case "${1:-}" in
engines)
    has tesseract || want tesseract-ocr tesseract
    has ocrad || want ocrad ocrad
    want_models fra eng frk deu lat rus grc ell heb ara osd
    # The tests draw Greek, Cyrillic, Hebrew and Arabic in DejaVu Sans.
    ! has apt-get || [[ -f /usr/share/fonts/truetype/dejavu/DejaVuSans.ttf ]] || want fonts-dejavu-core
    # They draw bold and italics in Liberation.
    ! has apt-get || compgen -G '/usr/share/fonts/truetype/liberation*' >/dev/null || want fonts-liberation
    ;;
browser)
    if ! has apt-get; then
        has chromedriver || echo "The browser test needs Chromium and chromedriver, which are not installed." >&2
        exit 0
    fi
    has chromium || want chromium
    has chromedriver || want chromium-driver
    ;;
hosts)
    has gs || want ghostscript ghostscript
    has pdftotext || want poppler-utils poppler
    ;;
benchmarks)
    want_models ces ita por chi_sim jpn jpn_vert kor fas yid hin san
    ;;
training)
    want_models ces ron slk spa vie
    for package in $(sed 's/#.*//' corpora/generator/packages.txt); do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || want "$package"
    done
    ;;
example)
    [[ -d /usr/share/texmf/fonts/opentype/public/tex-gyre ]] || want fonts-texgyre
    ;;
venv)
    want python3-venv
    ;;
*)
    echo "usage: $0 engines|browser|hosts|benchmarks|training|example|venv" >&2
    exit 2
    ;;
esac

[[ -n $debian ]] || exit 0
if has apt-get; then
    sudo=$([[ $EUID == 0 ]] || echo sudo)
    echo "Installing$debian"
    # One unreachable source must not stop an install from the others.
    $sudo apt-get update -qq || true
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $debian
elif has brew && [[ -n $homebrew ]]; then
    brew install $homebrew
else
    echo "Install your system's equivalents of these Debian packages, then run make again:$debian" >&2
    exit 1
fi
