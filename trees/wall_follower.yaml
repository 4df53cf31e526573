format: 1
description: Follow the wall once round the canyon, then fetch what is left and come home.
include: sample_return
parameters: {side: left, distance: 1.6, seconds: 600}

root:
  sequence:
    name: wall follower
    children:
      - force_success:
          name: one circuit
          child:
            timeout:
              seconds: $seconds
              child:
                selector:
                  memory: false
                  children:
                    # An errand ends in failure, so that the selector falls through to the wall again.
                    - invert: {name: recover, child: {force_success: {child: recover}}}
                    - invert: {name: errand, child: {force_success: {child: take_sample_on_this_side}}}
                    - wall_follow: {side: $side, distance: $distance}  # succeeds when the circuit is closed
      - collect_samples
      - sequence: {name: return home, children: [come_home, enough_collected]}

subtrees:
  take_sample_on_this_side:
    selector:
      memory: false
      children:
        - take_sample
        - sequence: [sample_known: {side: $side, within: 7}, approach_rock]
