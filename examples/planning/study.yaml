format: 1
networks: links.csv
demands: demands.csv
objectives: min-blocking
slots: [16, 24, 32]
fibres: [1, 2]
budget: 50
