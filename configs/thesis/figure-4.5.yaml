# yaml-language-server: $schema=../experiment.schema.json
name: figure-4.5
description: The three mixes with half sharing
workload:
  sharing: half # each query draws its copy: section 4.3.3 has "an average of two" on each
  ncq: [1, 2..14 step 2, 18..32 step 2]
# The pool sizes are those of the figure captions in Chou and DeWitt (VLDB 1985).
# They ran the simple managers up to 16 queries; 24 and 32 go beyond that.
cases:
  - {workload.mix: M1, buffer.frames: 100, buffer.manager: [qls, hot, ws]}
  - {workload.mix: M1, buffer.frames: 100, buffer.manager: [clock, fifo, rand], workload.ncq: &few [1, 2..14 step 2, 24, 32]}
  - {workload.mix: M2, buffer.frames: 80, buffer.manager: [qls, hot, ws]}
  - {workload.mix: M2, buffer.frames: 80, buffer.manager: [clock, fifo, rand], workload.ncq: *few}
  - {workload.mix: M3, buffer.frames: 60, buffer.manager: [qls, hot, ws]}
  - {workload.mix: M3, buffer.frames: 60, buffer.manager: [clock, fifo, rand], workload.ncq: *few}
  # Longer at 16 queries, where most claims are judged.
  - {workload: {mix: M1, ncq: 16}, buffer: {frames: 100, manager: [qls, hot, ws, clock, fifo, rand]}, statistics.min_queries: 3840}
  - {workload: {mix: M2, ncq: 16}, buffer: {frames: 80, manager: [qls, hot, ws, clock, fifo, rand]}, statistics.min_queries: 3840}
  - {workload: {mix: M3, ncq: 16}, buffer: {frames: 60, manager: [qls, hot, ws, clock, fifo, rand]}, statistics.min_queries: 3840}
statistics:
  # The same batches everywhere, so that any two runs can be compared query for query.
  warm_up: 128
  batch_queries: 48
  precision: 4% # Chou asked for 5%. Only thrashing runs come near it
  adjust_for_mix: true
