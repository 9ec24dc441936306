networks: nsfnet
traffic: low
seeds: 1..2
k: 2
c: 1..2
