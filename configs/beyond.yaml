# What the paper leaves to future work: min-frag, guard bands, and all connections.
format: 1
name: beyond
networks: [nsfnet, geant2]
traffic: [low, uniform, high]
seeds: 1..10
k: [2, 4]
c: [1, 3, 5, all]
objectives: [min-max, min-frag]
guards: [0, 1]
time_limit: 1s
