# New Zealand, from GeoNet. The cut-offs suit the mainland; far offshore the catalog misses events of M3.
# To take in the Kermadec Islands, add a region that crosses the antimeridian, with cut-offs of M4.5:
#   box: {south: -37, north: -28, west: 178, east: -175}
data_dir: state/new-zealand

feeds:
  - name: geonet
    type: fdsn
    url: GEONET
    min_magnitude: 2.8     # a little under the lowest cut-off; magnitudes arrive in steps of 0.1
    backfill_days: 3650
    reconcile_days: 30     # GeoNet's deleted events simply vanish, and only these days are searched for them

regions:
  - name: new-zealand
    box: {south: -47.5, north: -36, west: 165.5, east: 179.5}
    timezone: Pacific/Auckland
    detectors:
      # The depth limits leave out the subducting slabs.
      bvalue: {min_magnitude: 3.0, max_depth_km: 40}
      traffic_light: {min_magnitude: 3.0, max_depth_km: 40}
      foreshock: {min_magnitude: 3.5, max_depth_km: 40, alert_min_magnitude: 4.5, target_alert_probability: 0.05}
      # The adaptive model raises the aftershock alerts. ETAS stays as its yardstick.
      etas: {min_magnitude: 3.5, max_depth_km: 40, aftershock_alerts: false}
      adaptive: {min_magnitude: 3.5, max_depth_km: 40}
      # Its chance of a larger earthquake opens incidents. It takes its settings from foreshock.
      ensemble: {}
    maps:
      - {model: adaptive, days: 1, min_magnitude: 3.5, max_depth_km: 40, baseline: smoothed}

# Incidents show on the page. To have them sent, uncomment this and set DUTY_SECRET.
# subscriptions:
#   - {name: duty, type: webhook, per: incident, url: "https://example.org/hook", secret_env: DUTY_SECRET}
