-- Incidents look for the large earthquakes of long periods, among very many small ones.
CREATE INDEX large_events_by_time ON events (time, magnitude) WHERE magnitude >= 4;

-- They also look for each subject's last outlook, among very many other signals.
CREATE INDEX standing_outlooks ON signals (region, detector, time, subject, standing)
WHERE standing
AND (subject GLOB 'sequence-*' OR subject GLOB 'standby-*' OR subject GLOB 'cluster-*' OR subject GLOB 'site-*');
