# The job of supervisor.py in a Conda environment or container, which may have no Python.
# The runner puts the variables folder, limit and command in front of these lines.

now() { date +%s%3N; }

# The resident pages of a process group. A process's name may hold spaces, so it is cut off first.
pages() {
    cat /proc/[0-9]*/stat 2>/dev/null |
        awk -v group="$1" '{ sub(/.*\) /, "") } $3 == group { sum += $22 } END { print sum + 0 }'
}

rm -f "$folder"/output.* "$folder/ending.json"
start=$(now)
# timeout leads a new process group, and kills all of it.
timeout --signal=KILL "$limit" bash -o pipefail -c "$command" </dev/null >"$folder/log" 2>&1 &
group=$!
trap 'kill -KILL -- "-$group" 2>/dev/null' EXIT

peak=0
while kill -0 "$group" 2>/dev/null; do
    sample=$(pages "$group")
    if [ "$sample" -gt "$peak" ]; then peak=$sample; fi
    sleep 0.2
done
wait "$group"
code=$?

awk -v code="$code" -v ms="$(($(now) - start))" -v limit="$limit" -v pages="$peak" \
    -v page="$(getconf PAGESIZE 2>/dev/null || echo 4096)" 'BEGIN {
    late = code == 137 && limit > 0 && ms >= 1000 * limit ? "true" : "false"
    printf "{\"timed_out\": %s, \"exit_code\": %d, \"seconds\": %de-3, \"peak_bytes\": %.0f}\n",
        late, code, ms, pages * page
}' >"$folder/ending.json"
