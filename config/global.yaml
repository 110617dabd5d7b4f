# The whole Earth, from the USGS's catalog. It is complete from about M5; in the oceans, smaller events are missed.
data_dir: state/global

feeds:
  - name: usgs
    type: fdsn
    url: USGS
    min_magnitude: 4.8     # a little under the lowest cut-off, so that its whole bin arrives
    backfill_days: 7300
    reconcile_days: 90     # solutions are reviewed weeks later
  # EMSC pushes events as it locates them. The USGS's solution takes over when it comes.
  # - {name: emsc, type: emsc, priority: -1, min_magnitude: 4.8, backfill_days: 0}

regions:
  - name: world            # no shape means everywhere
    detectors:
      bvalue: {min_magnitude: 5.0, max_depth_km: 70, window: 500, target_magnitude: 7.5}
      foreshock:
        min_magnitude: 5.0
        max_depth_km: 70
        alert_min_magnitude: 6.0   # or every swarm on an ocean ridge would open an incident
        target_magnitude: 7.0
        target_alert_probability: 0.05
      # The adaptive model raises the aftershock alerts. ETAS stays as its yardstick.
      etas: {min_magnitude: 5.0, max_depth_km: 70, aftershock_alerts: false}
      adaptive: {min_magnitude: 5.0, max_depth_km: 70}
      # Its chance of a larger earthquake opens incidents: about three a year at these thresholds.
      # It takes its other settings from foreshock.
      ensemble: {alert_probability: 0.4, target_alert_probability: 0.08}
    maps:
      - {model: adaptive, days: 1, min_magnitude: 5.0, max_depth_km: 70, baseline: smoothed}

# Incidents show on the page. To have them sent, uncomment this and set DUTY_SECRET.
# subscriptions:
#   - {name: duty, type: webhook, per: incident, url: "https://example.org/hook", secret_env: DUTY_SECRET}
