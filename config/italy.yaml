# Italy, from INGV. The outline follows the coast, since INGV lists only the larger events of the Balkans and Africa.
data_dir: state/italy

feeds:
  - name: ingv
    type: fdsn
    url: INGV
    min_magnitude: 2.3     # a little under the lowest cut-off, so that its whole bin arrives
    backfill_days: 3650
    reconcile_days: 30
    pause_seconds: 2       # INGV limits the rate of requests from each address

regions:
  - name: italy
    polygon:               # [latitude, longitude]
      - [43.5, 6.6]
      - [46.2, 6.6]
      - [47.2, 12.0]
      - [46.7, 13.9]
      - [44.5, 13.6]
      - [42.2, 16.4]
      - [40.0, 18.9]
      - [36.3, 15.7]
      - [37.5, 11.9]
      - [41.0, 11.5]
    detectors:
      # The depth limits leave out the slab under the Tyrrhenian Sea.
      bvalue: {min_magnitude: 2.5, max_depth_km: 40}
      traffic_light: {min_magnitude: 2.5, mainshock_magnitude: 5.5, max_depth_km: 40}
      foreshock:
        min_magnitude: 3.0
        max_depth_km: 40
        alert_min_magnitude: 4.0
        target_magnitude: 5.5
        target_alert_probability: 0.05
      # The adaptive model raises the aftershock alerts. ETAS stays as its yardstick, and for the ensemble.
      etas: {min_magnitude: 3.0, max_depth_km: 40, aftershock_alerts: false}
      adaptive: {min_magnitude: 3.0, max_depth_km: 40, trigger_magnitude: 2.3}
      ensemble: {min_magnitude: 3.0, alert_min_magnitude: 4.0}

# Alerts show on the page. To have them sent, uncomment this and set DUTY_SECRET.
# subscriptions:
#   - {name: duty, type: webhook, url: "https://example.org/hook", secret_env: DUTY_SECRET}
