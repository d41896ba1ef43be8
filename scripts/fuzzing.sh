# shellcheck shell=bash
# What the fuzz task and its coverage report share. The corpus is kept in archives.

# shellcheck disable=SC2034 # for the scripts that read this one
FUZZ_TARGETS=(monitor machines captures texts plugin)
FUZZ_WORK=build/fuzzing
FUZZ_INPUT_BYTES=8192

# unpack_corpus TARGET FOLDER: adds the committed inputs to the folder.
unpack_corpus() {
    local archive
    mkdir -p "$2"
    for archive in fuzz/corpus/"$1"{,-pinned}.tar.xz; do
        [[ ! -f $archive ]] || tar -xJf "$archive" -C "$2"
    done
    [[ ! -d fuzz/regressions/$1 ]] || cp "fuzz/regressions/$1"/* "$2"
}

# dictionary_for TARGET: makes it, and prints its path.
dictionary_for() {
    local own=moves
    [[ $1 != captures ]] || own=files
    [[ $1 != texts ]] || own=texts
    mkdir -p "$FUZZ_WORK"
    cat "fuzz/dictionaries/$own.dict" fuzz/dictionaries/registry.dict >"$FUZZ_WORK/$1.dict"
    echo "$FUZZ_WORK/$1.dict"
}

# libfuzzer TARGET ARGUMENTS...: leaks are looked for at the end, since each look takes a second.
# The entropic schedule would take a third of the time, and counters would breed long inputs.
libfuzzer() {
    local target=$1
    shift
    mkdir -p "$FUZZ_WORK/findings"
    UBSAN_OPTIONS=print_stacktrace=1 ASAN_OPTIONS=quarantine_size_mb=32:malloc_context_size=8 \
        "build/sanitized/fuzz/$target" -max_len="$FUZZ_INPUT_BYTES" -timeout=25 -detect_leaks=0 \
        -entropic=0 -use_counters=0 \
        -artifact_prefix="$FUZZ_WORK/findings/$target-" -dict="$(dictionary_for "$target")" "$@"
}
