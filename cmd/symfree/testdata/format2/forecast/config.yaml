format: 1
networks: links.csv
demands: demands.csv
objectives: min-blocking
slots: 96
growth: [1, 3.5, 6]
seeds: 1..2
k: auto
budget: 50
