# promtool test rules rules.test.yml
# Series start at time 0, and "a+bxn" is n steps of b from a. Most cases hold a healthy neighbour.
rule_files: [rules.yml]

tests:
  - name: a daemon that is down, but not one that restarts once
    interval: 1m
    input_series:
      - {series: 'up{job="seiswatch", instance="dead"}', values: 1 0x9 1}
      - {series: 'up{job="seiswatch", instance="restarted"}', values: 1 0 0 1x9}
      - {series: 'up{job="other", instance="dead"}', values: 0x12}
    alert_rule_test:
      - {eval_time: 2m, alertname: SeiswatchDown}
      - eval_time: 3m
        alertname: SeiswatchDown
        exp_alerts:
          - exp_labels: {severity: critical, job: seiswatch, instance: dead}
            exp_annotations: &down
              summary: seiswatch cannot be scraped, and may be sending no earthquake alerts.
      - {eval_time: 11m, alertname: SeiswatchDown}

  - name: a job that is missing altogether
    interval: 1m
    alert_rule_test:
      - eval_time: 3m
        alertname: SeiswatchDown
        exp_alerts:
          - {exp_labels: {severity: critical, job: seiswatch}, exp_annotations: *down}

  - name: a crash loop too quick to look down
    interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="seiswatch", instance="looping"}', values: 0+60x5 300x40}
      - {series: 'process_start_time_seconds{job="seiswatch", instance="upgraded"}', values: 0 60x45}
    alert_rule_test:
      - eval_time: 10m
        alertname: SeiswatchRestarting
        exp_alerts:
          - exp_labels: {severity: critical, job: seiswatch, instance: looping}
            exp_annotations: {summary: seiswatch has restarted 5 times in half an hour.}
      - {eval_time: 40m, alertname: SeiswatchRestarting}

  - name: a full disk
    interval: 1m
    input_series:
      - {series: seiswatch_store_writable, values: 1 0 1}
    alert_rule_test:
      - {eval_time: 0m, alertname: SeiswatchStoreUnwritable}
      - eval_time: 1m
        alertname: SeiswatchStoreUnwritable
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "seiswatch cannot write its database, so it takes no events and raises no alerts."}
      - {eval_time: 2m, alertname: SeiswatchStoreUnwritable}

  - name: a refused reload, until the next good one
    interval: 1m
    input_series:
      - {series: seiswatch_config_reload_successful, values: 1 0 1}
    alert_rule_test:
      - {eval_time: 0m, alertname: SeiswatchReloadRefused}
      - eval_time: 1m
        alertname: SeiswatchReloadRefused
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A new config was refused, and the old one is still running."}
      - {eval_time: 2m, alertname: SeiswatchReloadRefused}

  - name: a feed that hangs while it looks up, and one that has never answered
    interval: 1m
    input_series:
      - {series: 'seiswatch_feed_up{feed="well"}', values: 1x30}
      - {series: 'seiswatch_feed_last_success_timestamp_seconds{feed="well"}', values: 0+60x30}
      - {series: 'seiswatch_feed_up{feed="hung"}', values: 1x30}
      - {series: 'seiswatch_feed_last_success_timestamp_seconds{feed="hung"}', values: 0x19 1200+60x10}
      - {series: 'seiswatch_feed_up{feed="unborn"}', values: 0x19 1x10}
      - {series: 'seiswatch_feed_last_success_timestamp_seconds{feed="unborn"}', values: _x20 1200+60x10}
    alert_rule_test:
      - {eval_time: 4m, alertname: SeiswatchFeedStale}
      - eval_time: 15m
        alertname: SeiswatchFeedStale
        exp_alerts:
          - &unborn
            exp_labels: {severity: critical, feed: unborn}
            exp_annotations: {summary: Feed unborn is not answering.}
      - eval_time: 16m
        alertname: SeiswatchFeedStale
        exp_alerts:
          - *unborn
          - exp_labels: {severity: critical, feed: hung}
            exp_annotations: {summary: Feed hung is not answering.}
      - {eval_time: 21m, alertname: SeiswatchFeedStale}

  - name: a feed with no new events, but not a backfill, the API or a daemon that has just started
    interval: 1m
    input_series:
      - {series: process_start_time_seconds, values: -400000x40}
      - {series: 'process_start_time_seconds{instance="new"}', values: 0x40}
      - {series: 'seiswatch_feed_newest_event_timestamp_seconds{feed="silent", instance="new"}', values: -300000x40}
      - {series: 'seiswatch_feed_up{feed="silent", instance="new"}', values: 1x40}
      - {series: 'seiswatch_feed_backfill_progress_ratio{feed="silent", instance="new"}', values: 1x40}
      - {series: 'seiswatch_feed_newest_event_timestamp_seconds{feed="silent"}', values: -300000x35 2100x5}
      - {series: 'seiswatch_feed_up{feed="silent"}', values: 1x40}
      - {series: 'seiswatch_feed_backfill_progress_ratio{feed="silent"}', values: 1x40}
      - {series: 'seiswatch_feed_newest_event_timestamp_seconds{feed="filling"}', values: -300000x40}
      - {series: 'seiswatch_feed_up{feed="filling"}', values: 1x40}
      - {series: 'seiswatch_feed_backfill_progress_ratio{feed="filling"}', values: 0.5x40}
      - {series: 'seiswatch_feed_up{feed="empty"}', values: 1x40}
      - {series: 'seiswatch_feed_backfill_progress_ratio{feed="empty"}', values: 1x40}
      - {series: 'seiswatch_feed_newest_event_timestamp_seconds{feed="empty"}', values: _x36 2100x4}
      - {series: 'seiswatch_feed_newest_event_timestamp_seconds{feed="api"}', values: -300000x40}
    alert_rule_test:
      - eval_time: 31m
        alertname: SeiswatchFeedSilent
        exp_alerts:
          - exp_labels: {severity: warning, feed: silent}
            exp_annotations: {summary: "Feed silent answers, but has given no new event for three days."}
          - exp_labels: {severity: warning, feed: empty}
            exp_annotations: {summary: "Feed empty answers, but has given no new event for three days."}
      - {eval_time: 37m, alertname: SeiswatchFeedSilent}

  - name: a feed's lasting warning, but not a passing one
    interval: 1m
    input_series:
      - {series: 'seiswatch_feed_warning{feed="usgs", kind="late"}', values: 1x35 0}
      - {series: 'seiswatch_feed_warning{feed="usgs", kind="history"}', values: 0x25 1x8 0x3}
    alert_rule_test:
      - eval_time: 31m
        alertname: SeiswatchFeedWarning
        exp_alerts:
          - exp_labels: {severity: warning, feed: usgs, kind: late}
            exp_annotations: {summary: Feed usgs has a warning of kind late; the status gives its remedy.}
      - {eval_time: 36m, alertname: SeiswatchFeedWarning}

  - name: lasting lag on a topic, but not a burst
    interval: 1m
    input_series:
      - {series: 'seiswatch_feed_lag_messages{feed="slow"}', values: 5000x12 0}
      - {series: 'seiswatch_feed_lag_messages{feed="burst"}', values: 0x7 5000x3 0}
    alert_rule_test:
      - eval_time: 10m
        alertname: SeiswatchFeedLagging
        exp_alerts:
          - exp_labels: {severity: warning, feed: slow}
            exp_annotations: {summary: Feed slow is 5000 messages behind its topic.}
      - {eval_time: 13m, alertname: SeiswatchFeedLagging}

  - name: many rejects, but not one
    interval: 1m
    input_series:
      - {series: 'seiswatch_feed_rejects_total{feed="garbled"}', values: 0+2x10 20x70}
      - {series: 'seiswatch_feed_rejects_total{feed="well"}', values: 0 1x80}
    alert_rule_test:
      - eval_time: 10m
        alertname: SeiswatchFeedRejecting
        exp_alerts:
          - exp_labels: {severity: warning, feed: garbled}
            exp_annotations: {summary: Feed garbled is sending records that cannot be read.}
      - {eval_time: 75m, alertname: SeiswatchFeedRejecting}

  - name: a stuck region, a rebuilding one and a quiet one are told apart
    interval: 1m
    input_series:
      - {series: 'seiswatch_engine_lag_seconds{region="stuck"}', values: 0+60x20 0x5}
      - {series: 'seiswatch_engine_events_total{region="stuck"}', values: 70x20 90x5}
      - {series: 'seiswatch_engine_lag_seconds{region="rebuilding"}', values: 0+60x20 0x5}
      - {series: 'seiswatch_engine_events_total{region="rebuilding"}', values: 0+1000x25}
      - {series: 'seiswatch_engine_lag_seconds{region="quiet"}', values: 1x25}
      - {series: 'seiswatch_engine_events_total{region="quiet"}', values: 70x25}
    alert_rule_test:
      - {eval_time: 5m, alertname: SeiswatchDetectorStuck}
      - eval_time: 7m
        alertname: SeiswatchDetectorStuck
        exp_alerts:
          - exp_labels: {severity: critical, region: stuck}
            exp_annotations: {summary: "The detectors of stuck are behind, and have taken no event for five minutes."}
      - {eval_time: 15m, alertname: SeiswatchDetectorLagging}
      - eval_time: 18m
        alertname: SeiswatchDetectorLagging
        exp_alerts:
          - exp_labels: {severity: warning, region: rebuilding}
            exp_annotations: {summary: "The detectors of rebuilding are working, but have not caught up with the store."}
      - {eval_time: 22m, alertname: SeiswatchDetectorStuck}
      - {eval_time: 22m, alertname: SeiswatchDetectorLagging}

  - name: a detector that fails at every retry, but not one that failed once
    interval: 1m
    input_series:
      - {series: 'seiswatch_engine_failures_total{region="broken"}', values: 0+2x10 20x10}
      - {series: 'seiswatch_engine_failures_total{region="once"}', values: 0 1x20}
    alert_rule_test:
      - eval_time: 5m
        alertname: SeiswatchDetectorFailing
        exp_alerts:
          - exp_labels: {severity: critical, region: broken}
            exp_annotations: {summary: The workers of broken keep failing.}
      - {eval_time: 16m, alertname: SeiswatchDetectorFailing}

  - name: a region that is blind, one that is rebuilding but live, and a detector that is set aside
    interval: 1m
    input_series:
      - {series: 'seiswatch_engine_state{region="blind", state="behind"}', values: 1 0 1 0 0x70}
      - {series: 'seiswatch_engine_state{region="blind", state="failed"}', values: 0 1 0 1 0x70}
      - {series: 'seiswatch_engine_state{region="busy", state="behind"}', values: 0x70}
      - {series: 'seiswatch_engine_state{region="busy", state="rebuilding"}', values: 1x70}
      - {series: 'seiswatch_detector_set_aside{region="busy", detector="etas"}', values: 1x70}
      - {series: 'seiswatch_detector_set_aside{region="busy", detector="bvalue"}', values: 0x70}
    alert_rule_test:
      - eval_time: 3m
        alertname: SeiswatchRegionBlind
        exp_alerts:
          - exp_labels: {severity: critical, region: blind}
            exp_annotations: {summary: Region blind would not answer a new earthquake promptly.}
      - {eval_time: 1m, alertname: SeiswatchDetectorSetAside}
      - {eval_time: 30m, alertname: SeiswatchRegionBlind}
      - {eval_time: 30m, alertname: SeiswatchRebuildLasting}
      - eval_time: 61m
        alertname: SeiswatchRebuildLasting
        exp_alerts:
          - exp_labels: {severity: warning, region: busy}
            exp_annotations: {summary: "Region busy is live, but has been rebuilding its history for an hour."}
      - eval_time: 3m
        alertname: SeiswatchDetectorSetAside
        exp_alerts:
          - exp_labels: {severity: critical, region: busy, detector: etas}
            exp_annotations: {summary: Detector etas of busy has failed and raises no alerts. The others go on.}

  - name: an incident that is set aside, and then mended
    interval: 1m
    input_series:
      - {series: seiswatch_incidents_set_aside, values: 1x4 0x10}
    alert_rule_test:
      - {eval_time: 1m, alertname: SeiswatchIncidentSetAside}
      - eval_time: 3m
        alertname: SeiswatchIncidentSetAside
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: An incident cannot be reviewed and sends no messages. The others go on.}
      - {eval_time: 6m, alertname: SeiswatchIncidentSetAside}

  - name: deliveries that keep failing, and are given up
    interval: 1m
    input_series:
      - {series: 'seiswatch_delivery_failing_since_timestamp_seconds{subscription="dead"}', values: 0 60x9 0x70}
      - {series: 'seiswatch_deliveries_total{subscription="dead", outcome="failed"}', values: 0x10 1x70}
      - {series: 'seiswatch_delivery_failing_since_timestamp_seconds{subscription="well"}', values: 0x80}
      - {series: 'seiswatch_deliveries_total{subscription="well", outcome="failed"}', values: 0x80}
      - {series: 'seiswatch_deliveries_total{subscription="well", outcome="delivered"}', values: 0+1x80}
    alert_rule_test:
      - {eval_time: 5m, alertname: SeiswatchDeliveryFailing}
      - eval_time: 7m
        alertname: SeiswatchDeliveryFailing
        exp_alerts:
          - exp_labels: {severity: critical, subscription: dead}
            exp_annotations: {summary: Subscription dead has been failing for over five minutes.}
      - {eval_time: 7m, alertname: SeiswatchDeliveryGivenUp}
      - {eval_time: 12m, alertname: SeiswatchDeliveryFailing}
      - eval_time: 12m
        alertname: SeiswatchDeliveryGivenUp
        exp_alerts:
          - exp_labels: {severity: warning, subscription: dead, outcome: failed}
            exp_annotations: {summary: Messages to subscription dead were given up.}
      - {eval_time: 75m, alertname: SeiswatchDeliveryGivenUp}
