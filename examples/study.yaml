format: 1
networks: [nsfnet, links.csv]
traffic: [low, high]
seeds: 1..5
k: [2, 3]
c: [1..3, all]
budget: 50
