name: checks
problems:
  measured: {data: measured.csv, inputs: [t], output: y}
grids:
  - {problem: [sine, measured], degree: 1..2, splines: [4, 8], cells: 4, epochs: 200, seed: 1..3}
  - {problem: [poisson1d, slit], degree: 1, splines: 4, cells: 4, epochs: 50}
