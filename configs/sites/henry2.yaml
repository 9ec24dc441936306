# A cluster like NC State's Henry2, with 32 threads a node. Copy it, put in your
# site's names, and pass it with `symfree submit --site FILE`. Flags override it,
# and an empty one unsets a value. A relative path starts at this file's folder.
format: 1
partition: standard
# account: my-project
# qos: normal
cpus_per_task: 32
memory: 4G
time: "04:00:00"
requeues: 5
# interface: ib0
sbatch:
  - --mail-type=END,FAIL
setup:
  - umask 027
