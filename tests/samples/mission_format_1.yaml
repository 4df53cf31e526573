# Every key, node and parameter of format 1. Later releases must load this file as it is.
format: 1
description: All of the language.
include: [sample_return]
world: patrol
parameters: {pause: 2}
settings:
  camera: {focal_length: 114.25, ahead: 0.429, height: 0.215}
  perception: {ground_brightness: 0.62, edge_brightness: 0.68, rock_brightness: 0.36, sample_yellowness: 0.27,
    sample_width: 0.155, sample_sight: 4.5, obstacle_range: 10, ground_range: 14, max_tilt: 6}
  driving: {top_speed: 5, creep_speed: 0.8, braking: 1.9, grip: 0.75, least_clearance: 0.5, overhang: 1}
signals:
  - {x: 48, y: 6.5, height: 1, stop_line: {x: 43, y: 8}}
subtrees:
  rest: {description: A pause., parameters: {seconds: 1}, root: {wait: {seconds: $seconds}}}
root:
  sequence:
    name: everything
    memory: true
    children:
      - rest: {seconds: $pause}
      - explore: {seconds: 10}
      - collect_samples: {seconds: 10, count: all}
      - come_home
      - recover
      - take_sample
      - selector: {memory: false, children: [stop_at_signal: {deceleration: 1}, stop]}
      - parallel: {succeed_on: any, memory: true, children: [time_elapsed: {seconds: 5}, turn: {degrees: 90}]}
      - timeout: {seconds: 5, child: {go_to: {x: 1, y: 2, within: 1}}}
      - retry: {times: 2, child: {drive: {distance: 1, speed: 1}}}
      - repeat: {times: forever, child: {log: {message: hello}}}
      - until: {condition: {area_mapped: {square_metres: 9}}, child: {go_to_frontier: {samples: false}}}
      - recovery: {times: 2, child: {return_home: {within: 2}}, recover: {unstuck_backoff: {distance: 1, tries: 3}}}
      - guard: {condition: {near_home: {within: 9}}, child: {wall_follow: {side: right, distance: 2}}}
      - invert: {child: {sample_known: {within: 5, side: left}}}
      - force_success: {child: {approach_rock: {tries: 2, patience: 20}}}
      - rate_limit: {hz: 2, child: {cooldown: {seconds: 1, child: {enough_collected: {count: 2}}}}}
      - follow_waypoints: {route: [[0, 0], [9, 0, 1]], laps: 1, closed: false, speed: 3, acceleration: 1,
          lateral_acceleration: 1}
