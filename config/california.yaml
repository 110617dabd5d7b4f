# California, from the USGS's catalog, which carries the regional networks' events within minutes.
# Southern California has been complete at M2.5 since about 1981. Offshore, and for hours after a large shock, it is not.
data_dir: state/california

feeds:
  - name: usgs
    type: fdsn
    url: USGS
    min_magnitude: 2.3     # a little under the lowest cut-off, so that its whole bin arrives
    backfill_days: 3650
    reconcile_days: 30     # analysts review automatic solutions for weeks

regions:
  - name: southern-california
    box: {south: 32, north: 37, west: -122, east: -114}
    timezone: America/Los_Angeles
    detectors: &detectors
      bvalue: {min_magnitude: 2.5}
      traffic_light: {min_magnitude: 2.5}
      # Much below M3, the clusters run together into one.
      foreshock: {min_magnitude: 3.0, alert_min_magnitude: 4.0, target_alert_probability: 0.05}
      # The adaptive model raises the aftershock alerts. ETAS stays as its yardstick.
      etas: {min_magnitude: 3.0, aftershock_alerts: false}
      adaptive: {min_magnitude: 3.0, trigger_magnitude: 2.3}
      # Its chance of a larger earthquake opens incidents. It takes its settings from foreshock.
      ensemble: {}
    maps: &maps
      - {model: adaptive, days: 1, min_magnitude: 3.0, baseline: smoothed, options: {trigger_magnitude: 2.3}}
  - name: northern-california
    box: {south: 37, north: 42, west: -125, east: -118}
    timezone: America/Los_Angeles
    detectors: *detectors
    maps: *maps

# Incidents show on the page. To have them sent, uncomment this and set DUTY_SECRET.
# subscriptions:
#   - {name: duty, type: webhook, per: incident, url: "https://example.org/hook", secret_env: DUTY_SECRET}
