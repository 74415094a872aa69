# Alert rules for hookvet's metrics. Instances that share an inbox all report
# the same backlog, so those rules take the maximum and not the sum.
groups:
  - name: hookvet
    rules:
      # 4xx is left out of the total, so that a flood of forgeries cannot hide
      # failures. in_progress is a 503 by design.
      - alert: WebhookFailures
        expr: |
          sum by (endpoint) (rate(hookvet_deliveries_total{class="5xx", outcome!="in_progress"}[15m]))
            / sum by (endpoint) (rate(hookvet_deliveries_total{class!="4xx"}[15m])) > 0.05
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Over 5% of deliveries to {{ $labels.endpoint }} got a 5xx in the last 15 minutes.

      # A surge is over three times the hour before, and at least ten refusals.
      - alert: WebhookRefusalSurge
        expr: |
          sum by (endpoint) (increase(hookvet_deliveries_total{class="4xx", outcome!="failed"}[10m])) >= 10
          unless
          sum by (endpoint) (rate(hookvet_deliveries_total{class="4xx", outcome!="failed"}[10m]))
            <= 3 * sum by (endpoint) (rate(hookvet_deliveries_total{class="4xx", outcome!="failed"}[1h] offset 15m))
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Refusals at {{ $labels.endpoint }} have surged. Has its secret changed?

      - alert: WebhookBacklogGrowing
        expr: |
          max by (inbox) (deriv(hookvet_inbox_pending_events[15m])) > 0
          and max by (inbox) (hookvet_inbox_oldest_event_age_seconds) > 300
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: The backlog of inbox {{ $labels.inbox }} is growing, and its oldest event is over 5 minutes old.

      - alert: WebhookDeadLetters
        expr: max by (inbox) (hookvet_inbox_dead_letters) > 0
        labels:
          severity: warning
        annotations:
          summary: Inbox {{ $labels.inbox }} has dead letters. See them with hookvet inbox list.

      - alert: WebhookInboxDown
        expr: min by (inbox) (hookvet_inbox_up) == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Inbox {{ $labels.inbox }} cannot be read.
