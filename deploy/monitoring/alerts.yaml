# What to do about each alert is in docs/operations.md, under "When something fails".
groups:
  - name: korsp
    rules:
      - record: korsp:public_calls:rate5m
        expr: >
          sum by (rpc_response_status_code)
          (rate(rpc_server_call_duration_seconds_count{rpc_method=~"korsp\\.v1\\..*"}[5m]))

      - alert: KorspNoCoordinator
        expr: absent(korsp_cache_lookups_total)
        for: 2m
        labels: { severity: page }
        annotations:
          summary: No coordinator is reporting.

      - alert: KorspShardDown
        expr: min by (shard) (korsp_shard_replicas{state="healthy"}) == 0
        for: 1m
        labels: { severity: page }
        annotations:
          summary: A coordinator reaches no replica of shard {{ $labels.shard }}.

      - alert: KorspShardHasNoSpare
        expr: min by (shard) (korsp_shard_replicas{state="healthy"}) == 1
        for: 15m
        labels: { severity: ticket }
        annotations:
          summary: Shard {{ $labels.shard }} is down to one replica.

      - alert: KorspCallsFailing
        expr: >
          sum(korsp:public_calls:rate5m{rpc_response_status_code=~"UNAVAILABLE|INTERNAL|UNKNOWN|DATA_LOSS"})
          / sum(korsp:public_calls:rate5m) > 0.01
        for: 5m
        labels: { severity: page }
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail through no fault of the caller."

      - alert: KorspOverloaded
        expr: >
          sum(rate(korsp_refusals_total{reason=~"queue|buffers"}[5m]))
          / sum(korsp:public_calls:rate5m) > 0.01
        for: 5m
        labels: { severity: page }
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls are refused for lack of capacity."

      - alert: KorspSearchesCutShort
        expr: >
          sum(rate(korsp_searches_total{outcome="limit_reached"}[5m]))
          / sum(rate(korsp_searches_total[5m])) > 0.05
        for: 15m
        labels: { severity: ticket }
        annotations:
          summary: "{{ $value | humanizePercentage }} of searches reach their time or memory limit."

      - alert: KorspReloadRefused
        expr: increase(korsp_index_reloads_total{result="refused"}[30m]) > 0
        labels: { severity: ticket }
        annotations:
          summary: "{{ $labels.instance }} refused a new index and still serves the old one."

      - alert: KorspCertificateExpiring
        expr: korsp_tls_certificate_expiry_seconds - time() < 7 * 86400
        for: 15m
        labels: { severity: ticket }
        annotations:
          summary: "The {{ $labels.side }} certificate of {{ $labels.instance }} has less than a week left."

      - alert: KorspCertificateRefused
        expr: increase(korsp_tls_reloads_total{result="refused"}[30m]) > 0
        labels: { severity: ticket }
        annotations:
          summary: "{{ $labels.instance }} refused new TLS files and still uses the old ones."
