groups:
  - name: rcu
    rules:
      - alert: RcuStall
        # The first half sees a stall begin, and the second keeps it firing while gp_seq stays odd and still.
        expr: |
          increase(rcu_stalls_total[5m]) > 0
          or (rcu_gp_seq % 2 == 1 and changes(rcu_gp_seq[5m]) == 0 and rcu_stalls_total > 0)
        labels:
          severity: warning
        annotations:
          summary: 'RCU domain {{ $labels.domain }} has stalled on {{ $labels.instance }}'
          description: GET /actuator/rcustalls shows who is in the way, with a stack.

      - alert: RcuBacklogGrowing
        expr: deriv(rcu_callbacks_pending[10m]) > 0 and min_over_time(rcu_callbacks_pending[10m]) > 10
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'Callbacks of RCU domain {{ $labels.domain }} are piling up on {{ $labels.instance }}'
          description: Look for a stall, or for callbacks that run more slowly than they arrive.

      - alert: RcuReloadRejected
        expr: increase(rcu_reloads_total{outcome="REJECTED"}[10m]) > 0
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} has rejected a configuration change'
          description: The old generation is still serving, but a restart may fail. GET /actuator/rcu shows the cause.

      - alert: RcuRollbackUnmended
        expr: rcu_rollout_unmended > 0
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} has rolled back a change that its sources still hold'
          description: A restart or a new instance would load it without a trial. Correct the sources.

      - alert: RcuVersionsDiffer
        expr: count by (job) (count by (job, version) (rcu_source_version)) > 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'The instances of {{ $labels.job }} are on different versions of their configuration'
          description: On those that lag, lastReload in /actuator/rcu says why. If it does not, refresh them.
