name: backoff
description: Does backing off save CLOCK from thrashing?
workload:
  mix: M1
  ncq: [4, 16, 32]
buffer:
  manager: clock
  frames: 100
load_control:
  rule: [none, backoff]
  keep: [50%, 75%]
statistics:
  precision: 5%
