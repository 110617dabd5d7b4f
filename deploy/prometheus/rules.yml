# The daemon's health. docs/operations.md says what to do when each rule fires.
# Alerts about earthquakes are not made here: they come from a subscription, with their record.
groups:
  - name: seiswatch
    rules:
      - alert: SeiswatchDown
        expr: up{job="seiswatch"} == 0 or absent(up{job="seiswatch"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: seiswatch cannot be scraped, and may be sending no earthquake alerts.

      - alert: SeiswatchRestarting
        expr: changes(process_start_time_seconds{job="seiswatch"}[30m]) > 3
        labels: {severity: critical}
        annotations:
          summary: seiswatch has restarted {{ $value }} times in half an hour.

      - alert: SeiswatchStoreUnwritable
        expr: seiswatch_store_writable == 0
        labels: {severity: critical}
        annotations:
          summary: seiswatch cannot write its database, so it takes no events and raises no alerts.

      - alert: SeiswatchReloadRefused
        expr: seiswatch_config_reload_successful == 0
        labels: {severity: warning}
        annotations:
          summary: A new config was refused, and the old one is still running.

      # The second half is for a feed that has not answered since the start, and so has no timestamp.
      - alert: SeiswatchFeedStale
        expr: |
          time() - seiswatch_feed_last_success_timestamp_seconds > 600
          or (seiswatch_feed_up unless seiswatch_feed_last_success_timestamp_seconds)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Feed {{ $labels.feed }} is not answering.

      # Soon after a start, the newest event seen may be a revision of an old one.
      # A feed that has given no event since the start has no timestamp.
      - alert: SeiswatchFeedSilent
        expr: |
          seiswatch_feed_up == 1
          and seiswatch_feed_backfill_progress_ratio == 1
          and on (job, instance) time() - process_start_time_seconds > 3 * 86400
          unless time() - seiswatch_feed_newest_event_timestamp_seconds <= 3 * 86400
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Feed {{ $labels.feed }} answers, but has given no new event for three days.

      - alert: SeiswatchFeedWarning
        expr: seiswatch_feed_warning == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Feed {{ $labels.feed }} has a warning of kind {{ $labels.kind }}; the status gives its remedy.

      - alert: SeiswatchFeedLagging
        expr: seiswatch_feed_lag_messages > 1000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Feed {{ $labels.feed }} is {{ $value }} messages behind its topic.

      - alert: SeiswatchFeedRejecting
        expr: increase(seiswatch_feed_rejects_total[1h]) > 10
        labels: {severity: warning}
        annotations:
          summary: Feed {{ $labels.feed }} is sending records that cannot be read.

      - alert: SeiswatchDetectorLagging
        expr: seiswatch_engine_lag_seconds > 60 and increase(seiswatch_engine_events_total[5m]) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The detectors of {{ $labels.region }} are working, but have not caught up with the store.

      - alert: SeiswatchDetectorStuck
        expr: seiswatch_engine_lag_seconds > 300 and increase(seiswatch_engine_events_total[5m]) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The detectors of {{ $labels.region }} are behind, and have taken no event for five minutes.

      - alert: SeiswatchDetectorFailing
        expr: increase(seiswatch_engine_failures_total[5m]) > 2
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The workers of {{ $labels.region }} keep failing.

      - alert: SeiswatchRegionBlind
        expr: sum without (state) (seiswatch_engine_state{state=~"behind|failed"}) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Region {{ $labels.region }} would not answer a new earthquake promptly.

      - alert: SeiswatchDetectorSetAside
        expr: seiswatch_detector_set_aside == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Detector {{ $labels.detector }} of {{ $labels.region }} has failed and raises no alerts. The others go on.

      - alert: SeiswatchIncidentSetAside
        expr: seiswatch_incidents_set_aside > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: An incident cannot be reviewed and sends no messages. The others go on.

      - alert: SeiswatchRebuildLasting
        expr: sum without (state) (seiswatch_engine_state{state="rebuilding"}) == 1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Region {{ $labels.region }} is live, but has been rebuilding its history for an hour.

      - alert: SeiswatchDeliveryFailing
        expr: time() - (seiswatch_delivery_failing_since_timestamp_seconds > 0) > 300
        labels: {severity: critical}
        annotations:
          summary: Subscription {{ $labels.subscription }} has been failing for over five minutes.

      - alert: SeiswatchDeliveryGivenUp
        expr: increase(seiswatch_deliveries_total{outcome="failed"}[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: Messages to subscription {{ $labels.subscription }} were given up.
