# Two nodes one degree apart on the equator, and one with no position.
graph [
  label "A [small] graph"
  node [ id 0 label "S&#227;o Tome" Latitude 0 Longitude 6 graphics [ x 1 ] ]
  edge [ source 0 target 7 LinkSpeedRaw 10000000.0 ]
  node [ id 7 label "Twin" Latitude 0 Longitude 7 ]
  node [ id 9 label "Twin" hyperedge 1 ]
  edge [ source 7 target 0 LinkSpeedRaw 5000000.0 ]
  edge [ source 7 target 9 ]
  edge [ source 9 target 9 ]
]
