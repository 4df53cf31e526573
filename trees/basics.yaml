format: 1
description: Small subtrees that the shipped missions share.

subtrees:
  # Fails, and so gives way to the next priority, unless the rover is stuck.
  recover:
    sequence: [stuck, unstuck_backoff]

  # Fails unless a sample is in the arm's reach.
  take_sample:
    sequence: [sample_in_reach, pick_up]

  come_home:
    recovery: {times: 30, child: return_home, recover: recover}
