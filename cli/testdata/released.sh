#!/bin/sh
# Makes released.tar.xz in the working folder, with the first release of dbsim (commit 5087bbe) as $1.
set -eu
dbsim=$1 archive=$PWD/released.tar.xz scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"
printf '%s\n' 'workload: {mix: I, ncq: 1}' 'statistics: {max_queries: 20}' >e.yaml
echo 'SELECT * FROM A WHERE unique2 = 1' >q.sql
"$dbsim" trace gen zipf --set references=40 --set pages=9 --set writes=50% --out t.csv
"$dbsim" run e.yaml --plot svg,pdf,png
"$dbsim" run e.yaml --timeline 20ms --out timeline
"$dbsim" report results/e --out merged
"$dbsim" replay t.csv --plot svg,pdf
"$dbsim" analyze t.csv
"$dbsim" analyze mrc t.csv --out alone.html
"$dbsim" plan e.yaml --out plan --plot svg,pdf
"$dbsim" trace capture wisconsin --out db
"$dbsim" trace capture sqlite db/wisconsin.db q.sql --out captured
mkdir bin
printf '#!/bin/sh\necho 1\n' >bin/sbatch
chmod +x bin/sbatch
PATH=$PWD/bin "$dbsim" run e.yaml --slurm 1 --out queued
"$dbsim" reproduce --set statistics.warm_up=8 --set statistics.batch_queries=2 --set statistics.max_queries=40
# What is large goes, or keeps only its two ends, by which it is known.
rm -r db bin queued/slurm/*/ results/thesis/runs
for file in results/thesis/* results/analyze-t/report.html; do
  { head -n 14 "$file" | cut -c 1-400; tail -n +15 "$file" | grep '^<footer>' || true; tail -n +15 "$file" | tail -n 3 | cut -c 1-400; } >ends
  mv ends "$file"
done
for file in results/*/*.pdf results/*/*.png plan/*.pdf; do
  { head -c 100 "$file"; tail -c 1000 "$file"; } >ends
  mv ends "$file"
done
sed -i "s|$scratch|/somewhere|g" queued/slurm/*.sh
tar --owner=0 --group=0 --sort=name -cf - ./* | xz -9 >"$archive"
