#!/bin/sh
# Runs a conformance suite in CI and leaves its reports in the given folder.
set -eu
reports=${1:-reports}
mkdir -p "$reports"
scratch=$(mktemp -d)
mkfifo "$scratch/said"

# The device under test. Here it is the simulator, whose control socket is the observer.
busproof sim mipick-tcp listen:0 --quiet --control "$scratch/control" </dev/null 2>"$scratch/said" &
device=$!
trap 'kill "$device"; rm -rf "$scratch"' EXIT
exec 3<"$scratch/said"
read -r ready <&3

busproof conform mipick-tcp "tcp:127.0.0.1:${ready##*:}" --control "$scratch/control" \
    --select 'mipick.7.[34].*' --force --junit "$reports/junit.xml" --html "$reports/report.html" \
    -w "$reports/run.pcap"
