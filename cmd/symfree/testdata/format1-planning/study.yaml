networks: ring.csv
traffic: high
seeds: [1]
objectives: [min-max, min-blocking]
slots: 40
fibres: 1..2
protect: [none, link]
k: [2, auto]
budget: 30
