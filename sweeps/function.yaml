# Functions of your own: convergence in degree and splines, in one and two variables.
name: function
problems:
  runge:
    function: 1 / (1 + 25*x^2)
    domain: {x: [-1, 1]}
  ring:
    function: exp(-t/2) * cos(3*r)
    domain: {r: [0, pi], t: [0, 2]}
grids:
  - problem: runge
    optimizer: lifted
    degree: 0..3
    splines: [4, 8, 16, 32]
    cells: 5

  - problem: ring
    degree: 1..3
    splines: [2, 4, 8]
    cells: 6
    epochs: 200
    samples: 2000
