# A ring road for the patrol mission. One boulder lies on the route.
format: 1
metres_per_pixel: 0.25
start: {x: 22, y: 9}
samples: 0
boulders:
  - {x: 48, y: 42.3, radius: 0.6}
