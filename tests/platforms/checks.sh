# shellcheck shell=bash
# The words in which the tests of the package and the platforms check things.

step() { echo "==> $*"; }
die() { echo "FAILED: $*" >&2 && exit 1; }

# Shows what a command printed only if it fails.
quietly() {
  local words
  words=$("$@" 2>&1) || die "$* said: $(tail -n 50 <<<"$words")"
}

eventually() {
  local words deadline=$((SECONDS + 240))
  until words=$("$@" 2>&1); do
    ((SECONDS < deadline)) || die "$* said: $words"
    sleep 2
  done
}

# says PATTERN COMMAND...
says() {
  local words
  words=$("${@:2}" 2>&1) || true
  [[ $words =~ $1 ]] || die "${*:2} did not say $1, but: $words"
}

# block_of PAGE WORDS: prints the page's first block of commands that has those words.
block_of() {
  awk -v words="$2" '/^```/ { if (index(block, words)) { print block; exit }
    block = ""; inside = $0 == "```sh"; next } inside { block = block $0 "\n" }' "$1" |
    grep . || die "$1 has no block with: $2"
}

# switches_off PANEL CLIENT: and on again. CLIENT runs `panelfleet` against the panel's site.
switches_off() {
  eventually says '"power":"ON"' "$2" status "$1" --json
  quietly "$2" set "$1" power=off
  eventually says '"name":"power","value":"OFF"' "$2" history "$1" --json
  quietly "$2" set "$1" power=on
}
