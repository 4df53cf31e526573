format: 1
description: Drive laps of a route, and stop at the line while a signal is red.
include: basics
world: patrol
parameters: {route: patrol_route.csv, laps: 3, speed: 3}

signals:
  - {x: 48, y: 6.5, stop_line: {x: 43, y: 8}}
  - {x: 24, y: 43.5, stop_line: {x: 29, y: 42}}

root:
  sequence:
    name: patrol
    memory: false  # so getting unstuck interrupts the driving, which resumes after it
    children:
      - force_success: {name: get unstuck, child: recover}
      - selector:
          name: drive
          memory: false
          children:
            - stop_at_signal  # fails when there is no red to stop for
            - follow_waypoints: {route: $route, laps: $laps, speed: $speed}
