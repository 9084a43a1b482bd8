global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: korsp-coordinator
    dns_sd_configs:
      - { names: [coordinators], type: A, port: 9464 }
  - job_name: korsp-shard
    dns_sd_configs:
      - { names: [shards], type: A, port: 9464 }
