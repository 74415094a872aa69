# Run with: promtool test rules core/metrics/alerts_test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: failures fire through a flood of forgeries, and in_progress does not
    interval: 1m
    input_series:
      - {series: 'hookvet_deliveries_total{endpoint="bad", outcome="handled", class="2xx"}', values: 0+90x30}
      - {series: 'hookvet_deliveries_total{endpoint="bad", outcome="failed", class="5xx"}', values: 0+10x30}
      - {series: 'hookvet_deliveries_total{endpoint="bad", outcome="signature_mismatch", class="4xx"}', values: 0+9000x30}
      - {series: 'hookvet_deliveries_total{endpoint="good", outcome="handled", class="2xx"}', values: 0+99x30}
      - {series: 'hookvet_deliveries_total{endpoint="good", outcome="failed", class="5xx"}', values: 0+1x30}
      - {series: 'hookvet_deliveries_total{endpoint="good", outcome="in_progress", class="5xx"}', values: 0+50x30}
    alert_rule_test:
      - {alertname: WebhookFailures, eval_time: 3m}
      - alertname: WebhookFailures
        eval_time: 20m
        exp_alerts:
          - exp_labels: {endpoint: bad, severity: critical}
            exp_annotations: {summary: Over 5% of deliveries to bad got a 5xx in the last 15 minutes.}

  - name: a surge fires, also from nothing, and steady noise does not
    interval: 1m
    input_series:
      - {series: 'hookvet_deliveries_total{endpoint="noisy", outcome="missing_signature", class="4xx"}', values: 0+20x120}
      - {series: 'hookvet_deliveries_total{endpoint="rotated", outcome="signature_mismatch", class="4xx"}', values: 0+1x100 130+30x19}
      - {series: 'hookvet_deliveries_total{endpoint="new", outcome="signature_mismatch", class="4xx"}', values: _x101 5+5x19}
    alert_rule_test:
      - {alertname: WebhookRefusalSurge, eval_time: 95m}
      - alertname: WebhookRefusalSurge
        eval_time: 112m
        exp_alerts:
          - exp_labels: {endpoint: rotated, severity: warning}
            exp_annotations: {summary: "Refusals at rotated have surged. Has its secret changed?"}
          - exp_labels: {endpoint: new, severity: warning}
            exp_annotations: {summary: "Refusals at new have surged. Has its secret changed?"}

  - name: a growing backlog fires, and a draining or fresh one does not
    interval: 1m
    input_series:
      - {series: 'hookvet_inbox_pending_events{inbox="stuck"}', values: 0+10x40}
      - {series: 'hookvet_inbox_oldest_event_age_seconds{inbox="stuck"}', values: 0+60x40}
      - {series: 'hookvet_inbox_pending_events{inbox="draining"}', values: 1000-10x40}
      - {series: 'hookvet_inbox_oldest_event_age_seconds{inbox="draining"}', values: 900+0x40}
      - {series: 'hookvet_inbox_pending_events{inbox="busy"}', values: 0+1x40}
      - {series: 'hookvet_inbox_oldest_event_age_seconds{inbox="busy"}', values: 2+0x40}
    alert_rule_test:
      - {alertname: WebhookBacklogGrowing, eval_time: 10m}
      - alertname: WebhookBacklogGrowing
        eval_time: 30m
        exp_alerts:
          - exp_labels: {inbox: stuck, severity: warning}
            exp_annotations: {summary: "The backlog of inbox stuck is growing, and its oldest event is over 5 minutes old."}

  - name: dead letters fire once for all instances, and so does an unreadable inbox
    interval: 1m
    input_series:
      - {series: 'hookvet_inbox_dead_letters{inbox="payments", instance="a"}', values: 0 0 1 1 0}
      - {series: 'hookvet_inbox_dead_letters{inbox="payments", instance="b"}', values: 0 0 1 1 0}
      - {series: 'hookvet_inbox_up{inbox="payments"}', values: 1 1 1 1 1 0 0 0 0}
    alert_rule_test:
      - {alertname: WebhookDeadLetters, eval_time: 1m}
      - alertname: WebhookDeadLetters
        eval_time: 3m
        exp_alerts:
          - exp_labels: {inbox: payments, severity: warning}
            exp_annotations: {summary: Inbox payments has dead letters. See them with hookvet inbox list.}
      - {alertname: WebhookDeadLetters, eval_time: 4m}
      - {alertname: WebhookInboxDown, eval_time: 6m}
      - alertname: WebhookInboxDown
        eval_time: 8m
        exp_alerts:
          - exp_labels: {inbox: payments, severity: critical}
            exp_annotations: {summary: Inbox payments cannot be read.}
