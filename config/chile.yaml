# Chile. The USGS's catalog ends up complete here from about M4.5, but many events below M5 are added only weeks later,
# so the country's cut-offs are M5. It had M3 events only from 2001 to 2008.
# The zones' smaller events come from EMSC, which relays the Centro Sismológico Nacional's solutions.
data_dir: state/chile

feeds:
  - name: usgs
    type: fdsn
    url: USGS
    priority: 1            # when both feeds have an event, this one's place and magnitude are used
    min_magnitude: 4.3
    backfill_start: 2014-01-01
    reconcile_days: 90     # the smaller events are added weeks later
  - name: emsc
    type: emsc
    min_magnitude: 2.8
    backfill_start: 2014-01-01

regions:
  - name: chile
    box: {south: -46, north: -17, west: -77, east: -66}
    timezone: America/Santiago
    detectors:
      bvalue: {min_magnitude: 5.0, max_depth_km: 100, target_magnitude: 6.5}
      foreshock: {min_magnitude: 5.0, target_magnitude: 6.5, target_alert_probability: 0.05}
      # The adaptive model raises the aftershock alerts. ETAS stays as its yardstick.
      etas: {min_magnitude: 5.0, aftershock_alerts: false}
      adaptive: {min_magnitude: 5.0}
      # Its chance of a larger earthquake opens incidents. It takes its settings from foreshock.
      ensemble: {}
    maps:
      - {model: adaptive, days: 1, min_magnitude: 5.0, baseline: smoothed}

  # The four zones of Florido et al. (2015), as one-degree cells around each city: the paper prints no edges.
  # A zone needs about 200 mainshocks before it speaks, and says how many it still lacks.
  # M3 is the paper's cut-off. It has not been measured on EMSC's catalog, so bvalue runs too and reports the Mc it sees.
  - name: talca
    box: {south: -36, north: -35, west: -72, east: -71}
    detectors: &zone
      bvalue: {window: 100}
      sequences: {min_magnitude: 3.0, target_magnitude: 4.5, clusters: 3}
  - name: pichilemu
    box: {south: -35, north: -34, west: -72.5, east: -71.5}
    detectors: *zone
  - name: santiago
    box: {south: -34, north: -33, west: -71, east: -70}
    detectors: *zone
  - name: valparaiso
    box: {south: -33.5, north: -32.5, west: -72, east: -71}
    detectors: *zone

# Incidents show on the page. To have them sent, uncomment this and set DUTY_SECRET.
# subscriptions:
#   - {name: duty, type: webhook, per: incident, url: "https://example.org/hook", secret_env: DUTY_SECRET}
