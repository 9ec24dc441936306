# The evaluation of Rouskas (JOCN 2024, section 3.B): 25,200 searches.
format: 1
name: paper
networks: [nsfnet, geant2]
traffic: [low, uniform, high]
seeds: 1..100
k: 2..7
c: 1..7
objectives: [min-max]
