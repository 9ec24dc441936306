format: 1
networks: links.csv
demands: demands.csv
objectives: min-blocking
slots: 96
growth: [1, 2, 3, 3.5, 4, 5, 6]
seeds: 1..5
k: auto
budget: 50
