# promtool test rules deploy/monitoring/alerts.test.yaml
rule_files: [alerts.yaml]

tests:
  - name: a healthy cluster with careless callers raises nothing
    interval: 1m
    input_series:
      - { series: 'korsp_cache_lookups_total{result="hit"}', values: 0+9x30 }
      - { series: 'korsp_shard_replicas{shard="0",state="healthy"}', values: 2x30 }
      - { series: 'korsp_shard_replicas{shard="0",state="unhealthy"}', values: 0x30 }
      - { series: 'korsp_searches_total{outcome="complete"}', values: 0+99x30 }
      - { series: 'korsp_searches_total{outcome="limit_reached"}', values: 0+1x30 }
      - { series: 'korsp_index_reloads_total{result="refused"}', values: 0x30 }
      - series: &ok rpc_server_call_duration_seconds_count{rpc_method="korsp.v1.RouteService/FindRoutes",rpc_response_status_code="OK"}
        values: 0+50x30
      - series: rpc_server_call_duration_seconds_count{rpc_method="korsp.v1.RouteService/FindRoutes",rpc_response_status_code="NOT_FOUND"}
        values: 0+50x30
      - series: rpc_server_call_duration_seconds_count{rpc_method="korsp.v1.RouteService/FindRoutes",rpc_response_status_code="RESOURCE_EXHAUSTED"}
        values: 0+50x30
      - { series: 'korsp_refusals_total{reason="oversized"}', values: 0+50x30 }
      - { series: 'korsp_tls_certificate_expiry_seconds{side="server"}', values: 2592000x30 }
      # A shard's failure is retried elsewhere, so it is not a user's failure.
      - series: rpc_server_call_duration_seconds_count{rpc_method="korsp.shard.v1.ShardService/Answer",rpc_response_status_code="UNAVAILABLE"}
        values: 0+50x30
    promql_expr_test:
      - { expr: ALERTS, eval_time: 30m, exp_samples: [] }

  - name: every alert fires on its symptom
    interval: 1m
    input_series:
      - { series: 'korsp_shard_replicas{instance="a",shard="0",state="healthy"}', values: 0x30 }
      - { series: 'korsp_shard_replicas{instance="b",shard="0",state="healthy"}', values: 2x30 }
      - { series: 'korsp_shard_replicas{instance="a",shard="1",state="healthy"}', values: 1x30 }
      - { series: 'korsp_searches_total{outcome="complete"}', values: 0+90x30 }
      - { series: 'korsp_searches_total{outcome="limit_reached"}', values: 0+10x30 }
      - { series: 'korsp_index_reloads_total{result="refused"}', values: 0x20 1x9 }
      - { series: *ok, values: 0+90x30 }
      - series: rpc_server_call_duration_seconds_count{rpc_method="korsp.v1.RouteService/FindRoutes",rpc_response_status_code="UNAVAILABLE"}
        values: 0+5x30
      - { series: 'korsp_refusals_total{reason="queue"}', values: 0+5x30 }
      - { series: 'korsp_tls_certificate_expiry_seconds{side="server"}', values: 86400x30 }
      - { series: 'korsp_tls_reloads_total{result="refused"}', values: 0x20 1x9 }
    promql_expr_test:
      - expr: count by (alertname, shard) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="KorspNoCoordinator"}', value: 1 }
          - { labels: '{alertname="KorspShardDown",shard="0"}', value: 1 }
          - { labels: '{alertname="KorspShardHasNoSpare",shard="1"}', value: 1 }
          - { labels: '{alertname="KorspCallsFailing"}', value: 1 }
          - { labels: '{alertname="KorspOverloaded"}', value: 1 }
          - { labels: '{alertname="KorspSearchesCutShort"}', value: 1 }
          - { labels: '{alertname="KorspReloadRefused"}', value: 1 }
          - { labels: '{alertname="KorspCertificateExpiring"}', value: 1 }
          - { labels: '{alertname="KorspCertificateRefused"}', value: 1 }
