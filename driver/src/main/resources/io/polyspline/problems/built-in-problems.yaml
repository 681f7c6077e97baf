# The four problems of Actor, Huang and Trask, "Polynomial-Spline Neural Networks with Exact Integrals".
# Trial ids depend on these definitions, so they must not change.
sine:
  function: sin(2*pi*x)
  domain: {x: [0, 1]}
kinks:
  function: abs(sin(3*pi*x^2)) + abs(cos(5*pi*x^2))
  domain: {x: [0, 1]}
  breaks:
    x: [sqrt(0.1), sqrt(0.3), sqrt(1/3), sqrt(0.5), sqrt(2/3), sqrt(0.7), sqrt(0.9)]
poisson1d:
  domain: {x: [0, 1]}
  source: 2
  boundary:
    - {dirichlet: 0}
  exact: x*(1 - x)
slit:
  domain: {x: [-1, 1], y: [0, 1]}
  breaks: {x: [0]}
  source: 0
  boundary:
    - {neumann: 0, where: y == 0 and x < 0}
    - {dirichlet: exact}
  exact: (x^2 + y^2)^0.25 * sin(atan2(y, x)/2)
