graph [
  name "alps"
  node [ id 0 label "Bern" Longitude 7.45 Latitude 46.95 ]
  node [ id 1 label "Zürich" Longitude 8.54 Latitude 47.38 ]
  node [ id 2 label "Wien" Longitude 16.37 Latitude 48.21 ]
  node [ id 3 label "Milano" Longitude 9.19 Latitude 45.46 ]
  edge [ source 0 target 1 dist 125 ]
  edge [ source 1 target 2 dist 745 ]
  edge [ source 2 target 3 dist 860 ]
  edge [ source 3 target 0 dist 350 ]
  edge [ source 1 target 3 dist 280 ]
]
