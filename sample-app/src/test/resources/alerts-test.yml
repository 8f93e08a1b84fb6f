# For promtool: each alert fires on the sick instance, and on no other.
rule_files:
  - ../../../../docs/monitoring/alerts.yml

tests:
  - interval: 1m
    input_series:
      - {series: 'rcu_stalls_total{instance="sick", domain="config"}', values: '0x4 1x30'}
      - {series: 'rcu_gp_seq{instance="sick", domain="config"}', values: '4x4 5x30'}
      - {series: 'rcu_callbacks_pending{instance="sick", domain="config"}', values: '0+5x35'}
      - {series: 'rcu_reloads_total{instance="sick", outcome="REJECTED"}', values: '0x25 1x10'}
      - {series: 'rcu_rollout_unmended{instance="sick"}', values: '0x20 1x15'}
      - {series: 'rcu_rollout_unmended{instance="well"}', values: '0x10 1x10 0x15'}
      - {series: 'rcu_source_version{job="split", instance="sick", version="a"}', values: '1x35'}
      - {series: 'rcu_source_version{job="split", instance="other", version="b"}', values: '1x35'}
      - {series: 'rcu_stalls_total{instance="well", domain="config"}', values: '1x35'}
      - {series: 'rcu_gp_seq{instance="well", domain="config"}', values: '1+4x35'}
      - {series: 'rcu_callbacks_pending{instance="well", domain="config"}', values: '50x35'}
      - {series: 'rcu_reloads_total{instance="well", outcome="REJECTED"}', values: '1x35'}
      - {series: 'rcu_reloads_total{instance="well", outcome="APPLIED"}', values: '0+1x35'}
      - {series: 'rcu_source_version{job="whole", instance="well", version="a"}', values: '1x35'}
      - {series: 'rcu_source_version{job="whole", instance="twin", version="a"}', values: '1x35'}
    promql_expr_test:
      - expr: count by (alertname, instance, job) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="RcuStall", instance="sick"}', value: 1}
          - {labels: '{alertname="RcuBacklogGrowing", instance="sick"}', value: 1}
          - {labels: '{alertname="RcuReloadRejected", instance="sick"}', value: 1}
          - {labels: '{alertname="RcuRollbackUnmended", instance="sick"}', value: 1}
          - {labels: '{alertname="RcuVersionsDiffer", job="split"}', value: 1}
