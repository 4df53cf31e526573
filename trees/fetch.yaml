format: 1
description: Come home as soon as enough samples are aboard.
include: sample_return
parameters: {samples: 1, seconds: 4000}

root:
  sequence:
    name: fetch
    children:
      - budget:
          name: gather
          seconds: $seconds
          condition: {enough_collected: {count: $samples}}
          child:
            selector:
              memory: false
              children:
                - recover
                - take_sample
                # A sample is fetched at once: there may be no way back past it.
                - guard: {name: fetch at once, condition: sample_known, child: approach_rock}
                - invert: {name: explore, child: go_to_frontier}  # with no frontier left, fall through
                - search_walls
                - approach_rock: {name: retry those put off}
      - come_home
      - enough_collected: {count: $samples}
