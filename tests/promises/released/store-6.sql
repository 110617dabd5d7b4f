-- A store of simulated events, dumped at schema version 6.
BEGIN TRANSACTION;
CREATE TABLE adoptions (
    region TEXT NOT NULL,
    detector TEXT NOT NULL,
    time REAL NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (region, detector, time)
);
CREATE TABLE alerts (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL,
    paged INTEGER NOT NULL,
    body TEXT NOT NULL
);
INSERT INTO "alerts" VALUES(1,'db394455093e6704',1,'{"id":"db394455093e6704","revision":1,"status":"firing","region":"simulated","nearby_regions":[],"detector":"foreshock","change":null,"place":"11 km N of Barstow, California","summary":"A cluster of 2 earthquakes up to M4.1 near 35.00°N 117.00°W (11 km N of Barstow, California): the chance of a larger earthquake there by 2021-01-31 01:00 UTC is 16%, above the 16% usual for such a cluster. That of M6 or more is 0.6%. Its record here: too few outcomes; nothing it has said has been put to the test yet.","time":"2021-01-01T01:00:00.000Z","started":"2021-01-01T01:00:00.000Z","issued":"2021-01-01T01:00:00.000Z","subject":"sim0","severity":"low","until":"2021-01-31T01:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.1,"probability":0.16214846015680864,"base_rate":0.16152,"value":0.16214846015680864,"details":{"event_id":"sim1","size":2,"largest_magnitude":4.1,"largest_event_id":"sim1","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.005887254749770128,"pairwise_probability":0.5328096192721972,"in_sample":false,"largest_event":{"id":"sim1","time":"2021-01-01T01:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.1}},"record":{"region":"simulated","detector":"foreshock","question":"larger_event","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","foreseen":"a larger earthquake within 30 days","basis":"live"},"backfilled":false,"provisional":false,"simulated":false}');
INSERT INTO "alerts" VALUES(2,'incident-d3274318ddff',1,'{"acknowledged":null,"held_until":null,"merged_into":null,"id":"incident-d3274318ddff","status":"firing","detector":"incident","subject":"incident-d3274318ddff","region":"simulated","nearby_regions":[],"title":"M4.1, Simulated Valley","place":"Simulated Valley","latitude":35.0,"longitude":-117.0,"magnitude":4.1,"earthquake":{"id":"sim1","time":"2021-01-01T01:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.1},"zone":{"latitude":35.0,"longitude":-117.0,"radius_km":33.0},"timezone":"America/Los_Angeles","time":"2021-01-01T01:00:00.000Z","started":"2021-01-01T01:00:00.000Z","url":"http://127.0.0.1:44303/#incident=incident-d3274318ddff","alerts":["db394455093e6704"],"detectors":["foreshock"],"large_aftershocks":[],"outlook":null,"backfilled":false,"simulated":false,"headline":"The chance of a larger earthquake there within 30 days is 16%, against 16% for an ordinary cluster of its size.","probability":0.16214846015680864,"base_rate":0.16152,"until":"2021-01-31T01:00:00.000Z","severity":"low","trust":"These forecasts have not yet been tested enough in this region.","record":{"verdict":"too few outcomes","basis":"live","detector":"foreshock"},"provisional":false,"revision":1,"issued":"2021-01-01T01:00:00.000Z","change":"opened","news":"It is the largest in a cluster that may lead to a larger one, and was at 2021-01-01 01:00 UTC (2020-12-31 17:00 PST).","urgent":true,"by":null,"summary":"M4.1, Simulated Valley. It is the largest in a cluster that may lead to a larger one, and was at 2021-01-01 01:00 UTC (2020-12-31 17:00 PST). The chance of a larger earthquake there within 30 days is 16%, against 16% for an ordinary cluster of its size. These forecasts have not yet been tested enough in this region."}');
INSERT INTO "alerts" VALUES(3,'db394455093e6704',1,'{"id":"db394455093e6704","revision":2,"status":"updated","region":"simulated","nearby_regions":[],"detector":"foreshock","change":"larger earthquake","place":"11 km N of Barstow, California","summary":"A larger earthquake has come, an M4.2. A cluster of 3 earthquakes up to M4.2 near 35.00°N 117.00°W (11 km N of Barstow, California): the chance of a larger earthquake there by 2021-01-31 02:00 UTC is 23%, above the 16% usual for such a cluster. That of M6 or more is 1.0%. Its record here: too few outcomes; nothing it has said has been put to the test yet.","time":"2021-01-01T02:00:00.000Z","started":"2021-01-01T01:00:00.000Z","issued":"2021-01-01T02:00:00.000Z","subject":"sim0","severity":"moderate","until":"2021-01-31T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2,"probability":0.23216765773825157,"base_rate":0.16152,"value":0.23216765773825157,"details":{"event_id":"sim2","size":3,"largest_magnitude":4.2,"largest_event_id":"sim2","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.010134485833686282,"pairwise_probability":0.5161430277652315,"in_sample":false,"largest_event":{"id":"sim2","time":"2021-01-01T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2}},"record":{"region":"simulated","detector":"foreshock","question":"larger_event","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","foreseen":"a larger earthquake within 30 days","basis":"live"},"backfilled":false,"provisional":false,"simulated":false}');
INSERT INTO "alerts" VALUES(4,'incident-d3274318ddff',1,'{"acknowledged":null,"held_until":null,"merged_into":null,"id":"incident-d3274318ddff","status":"updated","detector":"incident","subject":"incident-d3274318ddff","region":"simulated","nearby_regions":[],"title":"M4.2, Simulated Valley","place":"Simulated Valley","latitude":35.0,"longitude":-117.0,"magnitude":4.2,"earthquake":{"id":"sim2","time":"2021-01-01T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2},"zone":{"latitude":35.0,"longitude":-117.0,"radius_km":33.0},"timezone":"America/Los_Angeles","time":"2021-01-01T02:00:00.000Z","started":"2021-01-01T01:00:00.000Z","url":"http://127.0.0.1:44303/#incident=incident-d3274318ddff","alerts":["db394455093e6704"],"detectors":["foreshock"],"large_aftershocks":[],"outlook":null,"backfilled":false,"simulated":false,"headline":"The chance of a larger earthquake there within 30 days is 23%, against 16% for an ordinary cluster of its size.","probability":0.23216765773825157,"base_rate":0.16152,"until":"2021-01-31T02:00:00.000Z","severity":"moderate","trust":"These forecasts have not yet been tested enough in this region.","record":{"verdict":"too few outcomes","basis":"live","detector":"foreshock"},"provisional":false,"revision":2,"issued":"2021-01-01T02:00:00.000Z","change":"larger earthquake","news":"A larger earthquake has come: an M4.2 at 2021-01-01 02:00 UTC (2020-12-31 18:00 PST), after the M4.1. The severity has risen to moderate.","urgent":true,"by":null,"summary":"M4.2, Simulated Valley. A larger earthquake has come: an M4.2 at 2021-01-01 02:00 UTC (2020-12-31 18:00 PST), after the M4.1. The severity has risen to moderate. The chance of a larger earthquake there within 30 days is 23%, against 16% for an ordinary cluster of its size. These forecasts have not yet been tested enough in this region."}');
INSERT INTO "alerts" VALUES(5,'db394455093e6704',1,'{"id":"db394455093e6704","revision":3,"status":"resolved","region":"simulated","nearby_regions":[],"detector":"foreshock","change":null,"place":"11 km N of Barstow, California","summary":"Resolved: its period is over. The alert read: A larger earthquake has come, an M4.2. A cluster of 3 earthquakes up to M4.2 near 35.00°N 117.00°W (11 km N of Barstow, California): the chance of a larger earthquake there by 2021-01-31 02:00 UTC is 23%, above the 16% usual for such a cluster. That of M6 or more is 1.0%. Its record here: too few outcomes; nothing it has said has been put to the test yet.","time":"2021-01-31T02:00:00.000Z","started":"2021-01-01T01:00:00.000Z","issued":"2021-03-01T03:00:00.000Z","subject":"sim0","severity":"moderate","until":"2021-01-31T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2,"probability":0.23216765773825157,"base_rate":0.16152,"value":0.23216765773825157,"details":{"event_id":"sim2","size":3,"largest_magnitude":4.2,"largest_event_id":"sim2","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.010134485833686282,"pairwise_probability":0.5161430277652315,"in_sample":false,"largest_event":{"id":"sim2","time":"2021-01-01T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2}},"record":{"region":"simulated","detector":"foreshock","question":"larger_event","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","foreseen":"a larger earthquake within 30 days","basis":"live"},"backfilled":false,"provisional":false,"simulated":false}');
INSERT INTO "alerts" VALUES(6,'incident-d3274318ddff',1,'{"acknowledged":null,"held_until":null,"merged_into":null,"id":"incident-d3274318ddff","status":"resolved","detector":"incident","subject":"incident-d3274318ddff","region":"simulated","nearby_regions":[],"title":"M4.2, Simulated Valley","place":"Simulated Valley","latitude":35.0,"longitude":-117.0,"magnitude":4.2,"earthquake":{"id":"sim2","time":"2021-01-01T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2},"zone":{"latitude":35.0,"longitude":-117.0,"radius_km":33.0},"timezone":"America/Los_Angeles","time":"2021-02-01T02:00:00.000Z","started":"2021-01-01T01:00:00.000Z","url":"http://127.0.0.1:44303/#incident=incident-d3274318ddff","alerts":["db394455093e6704"],"detectors":["foreshock"],"large_aftershocks":[],"outlook":null,"backfilled":false,"simulated":false,"headline":"The chance of a larger earthquake there within 30 days is 23%, against 16% for an ordinary cluster of its size.","probability":0.23216765773825157,"base_rate":0.16152,"until":"2021-01-31T02:00:00.000Z","severity":"moderate","trust":"These forecasts have not yet been tested enough in this region.","record":{"verdict":"too few outcomes","basis":"live","detector":"foreshock"},"provisional":false,"revision":3,"issued":"2021-03-01T03:00:00.000Z","change":"lapsed","news":"Its alerts have ended. Aftershocks are not forecast here, so this is no all-clear.","urgent":false,"by":null,"summary":"M4.2, Simulated Valley. Its alerts have ended. Aftershocks are not forecast here, so this is no all-clear."}');
INSERT INTO "alerts" VALUES(7,'b3bf73aa2d5f9e2b',1,'{"id":"b3bf73aa2d5f9e2b","revision":1,"status":"firing","region":"simulated","nearby_regions":[],"detector":"foreshock","change":null,"place":"11 km N of Barstow, California","summary":"A cluster of 2 earthquakes up to M4.4 near 35.00°N 117.00°W (11 km N of Barstow, California): the chance of a larger earthquake there by 2021-03-31 04:00 UTC is 11%, which is no more than the 16% usual for such a cluster. That of M6 or more is 0.7%. Its record here for a larger earthquake within 30 days: too few outcomes. It has 3 settled forecasts in 1 sequence, and the earthquake came in 1 of those sequences; a verdict needs 10 with it and 10 without. This record is from backfilled history.","time":"2021-03-01T04:00:00.000Z","started":"2021-03-01T04:00:00.000Z","issued":"2021-03-01T04:00:00.000Z","subject":"sim3","severity":"low","until":"2021-03-31T04:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.4,"probability":0.1075461945080407,"base_rate":0.16152,"value":0.1075461945080407,"details":{"event_id":"sim4","size":2,"largest_magnitude":4.4,"largest_event_id":"sim4","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.0067857061295743685,"pairwise_probability":0.5328096192721969,"in_sample":false,"largest_event":{"id":"sim4","time":"2021-03-01T04:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.4}},"record":{"region":"simulated","detector":"foreshock","question":"larger_event","verdict":"too few outcomes","outcomes":3,"skill":-0.29603313360105243,"low":null,"high":null,"unit":"bits per forecast","sentence":"Its record here for a larger earthquake within 30 days: too few outcomes. It has 3 settled forecasts in 1 sequence, and the earthquake came in 1 of those sequences; a verdict needs 10 with it and 10 without. This record is from backfilled history.","foreseen":"a larger earthquake within 30 days","basis":"backfill"},"backfilled":false,"provisional":false,"simulated":false}');
INSERT INTO "alerts" VALUES(8,'b3bf73aa2d5f9e2b',1,'{"id":"b3bf73aa2d5f9e2b","revision":2,"status":"updated","region":"simulated","nearby_regions":[],"detector":"foreshock","change":"larger earthquake","place":"11 km N of Barstow, California","summary":"A larger earthquake has come, an M4.5. A cluster of 3 earthquakes up to M4.5 near 35.00°N 117.00°W (11 km N of Barstow, California): the chance of a larger earthquake there by 2021-03-31 05:00 UTC is 15%, which is no more than the 16% usual for such a cluster. That of M6 or more is 1.2%. Its record here for a larger earthquake within 30 days: too few outcomes. It has 3 settled forecasts in 1 sequence, and the earthquake came in 1 of those sequences; a verdict needs 10 with it and 10 without. This record is from backfilled history.","time":"2021-03-01T05:00:00.000Z","started":"2021-03-01T04:00:00.000Z","issued":"2021-03-01T05:00:00.000Z","subject":"sim3","severity":"low","until":"2021-03-31T05:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.5,"probability":0.15231225370512896,"base_rate":0.16152,"value":0.15231225370512896,"details":{"event_id":"sim5","size":3,"largest_magnitude":4.5,"largest_event_id":"sim5","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.011554066006286645,"pairwise_probability":0.516143027765231,"in_sample":false,"largest_event":{"id":"sim5","time":"2021-03-01T05:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.5}},"record":{"region":"simulated","detector":"foreshock","question":"larger_event","verdict":"too few outcomes","outcomes":3,"skill":-0.29603313360105243,"low":null,"high":null,"unit":"bits per forecast","sentence":"Its record here for a larger earthquake within 30 days: too few outcomes. It has 3 settled forecasts in 1 sequence, and the earthquake came in 1 of those sequences; a verdict needs 10 with it and 10 without. This record is from backfilled history.","foreseen":"a larger earthquake within 30 days","basis":"backfill"},"backfilled":false,"provisional":false,"simulated":false}');
INSERT INTO "alerts" VALUES(9,'b3bf73aa2d5f9e2b',1,'{"id":"b3bf73aa2d5f9e2b","revision":3,"status":"updated","region":"simulated","nearby_regions":[],"detector":"foreshock","change":null,"place":"11 km N of Barstow, California","summary":"A cluster of 2 earthquakes up to M4.8 near 35.00°N 117.00°W (11 km N of Barstow, California): the chance of a larger earthquake there by 2021-03-31 04:00 UTC is 5.3%, which is no more than the 16% usual for such a cluster. That of M6 or more is 0.7%. Its record here for a larger earthquake within 30 days: too few outcomes. It has 3 settled forecasts in 1 sequence, and the earthquake came in 1 of those sequences; a verdict needs 10 with it and 10 without. This record is from backfilled history.","time":"2021-03-01T04:00:00.000Z","started":"2021-03-01T04:00:00.000Z","issued":"2021-03-01T04:00:00.000Z","subject":"sim3","severity":"low","until":"2021-03-31T04:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.8,"probability":0.053243105698248014,"base_rate":0.16152,"value":0.053243105698248014,"details":{"event_id":"sim4","size":2,"largest_magnitude":4.8,"largest_event_id":"sim4","latitude":35.0,"longitude":-117.0,"type":"foreshock","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.00701880828683864,"pairwise_probability":0.34394342654497306,"in_sample":false,"largest_event":{"id":"sim4","time":"2021-03-01T04:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.8}},"record":{"region":"simulated","detector":"foreshock","question":"larger_event","verdict":"too few outcomes","outcomes":3,"skill":-0.29603313360105243,"low":null,"high":null,"unit":"bits per forecast","sentence":"Its record here for a larger earthquake within 30 days: too few outcomes. It has 3 settled forecasts in 1 sequence, and the earthquake came in 1 of those sequences; a verdict needs 10 with it and 10 without. This record is from backfilled history.","foreseen":"a larger earthquake within 30 days","basis":"backfill"},"backfilled":false,"provisional":false,"simulated":false}');
INSERT INTO "alerts" VALUES(10,'incident-d3274318ddff',0,'{"acknowledged":null,"held_until":null,"merged_into":null,"id":"incident-d3274318ddff","status":"resolved","detector":"incident","subject":"incident-d3274318ddff","region":"simulated","nearby_regions":[],"title":"M4.2, Simulated Valley","place":"Simulated Valley","latitude":35.0,"longitude":-117.0,"magnitude":4.2,"earthquake":{"id":"sim2","time":"2021-01-01T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2},"zone":{"latitude":35.0,"longitude":-117.0,"radius_km":33.0},"timezone":"America/Los_Angeles","time":"2021-02-01T02:00:00.000Z","started":"2021-01-01T01:00:00.000Z","url":"http://127.0.0.1:44303/#incident=incident-d3274318ddff","alerts":["db394455093e6704"],"detectors":["foreshock"],"large_aftershocks":[],"outlook":null,"backfilled":false,"simulated":false,"headline":"The chance of a larger earthquake there within 30 days is 23%, against 16% for an ordinary cluster of its size.","probability":0.23216765773825157,"base_rate":0.16152,"until":"2021-01-31T02:00:00.000Z","severity":"moderate","trust":"These forecasts have not yet been tested enough in this region.","record":{"verdict":"too few outcomes","basis":"live","detector":"foreshock"},"provisional":false,"revision":4,"issued":"2021-03-01T04:00:00.000Z","change":"note","news":"A simulated note.","urgent":false,"by":"","summary":"M4.2, Simulated Valley. Its alerts have ended. Aftershocks are not forecast here, so this is no all-clear."}');
CREATE TABLE changes (
    id TEXT NOT NULL,
    time REAL NOT NULL,
    latitude REAL NOT NULL,
    longitude REAL NOT NULL,
    depth_km REAL,
    magnitude REAL NOT NULL,
    picks TEXT
);
INSERT INTO "changes" VALUES('sim5',1614574800.0,35.0,-117.0,8.0,4.5,'[["AAA","P",1614574803.0]]');
CREATE TABLE checkpoints (
    region TEXT NOT NULL,
    time REAL NOT NULL,
    fingerprint TEXT NOT NULL,
    state BLOB NOT NULL,
    PRIMARY KEY (region, time)
);
CREATE TABLE claims (
    region TEXT NOT NULL,
    detector TEXT NOT NULL,
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    time REAL NOT NULL,
    live INTEGER NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (region, detector, kind, key)
);
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event/sim0',1609459200.0,0,'{"time":1609459200.0,"region":"simulated","detector":"foreshock","question":"larger_event","key":"sim0","until":1612051200.0,"probability":0.05679814737050876,"base_rate":0.096636,"alarm":false,"size":1,"rivals":{"pairwise":0.096636}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event_m6/sim0',1609459200.0,0,'{"time":1609459200.0,"region":"simulated","detector":"foreshock","question":"larger_event_m6","key":"sim0","until":1612051200.0,"probability":0.00171527662867215,"base_rate":0.0011781202665607656,"alarm":false,"size":1,"rivals":{"pairwise":0.002918360544527689}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event/sim1',1609462800.0,0,'{"time":1609462800.0,"region":"simulated","detector":"foreshock","question":"larger_event","key":"sim1","until":1612054800.0,"probability":0.16214846015680864,"base_rate":0.16152,"alarm":true,"size":2,"rivals":{"pairwise":0.5328096192721972}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event_m6/sim1',1609462800.0,0,'{"time":1609462800.0,"region":"simulated","detector":"foreshock","question":"larger_event_m6","key":"sim1","until":1612054800.0,"probability":0.005887254749770128,"base_rate":0.0075792712318796,"alarm":false,"size":2,"rivals":{"pairwise":0.01934514801281474}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event/sim2',1609466400.0,0,'{"time":1609466400.0,"region":"simulated","detector":"foreshock","question":"larger_event","key":"sim2","until":1612058400.0,"probability":0.23216765773825157,"base_rate":0.16152,"alarm":true,"size":3,"rivals":{"pairwise":0.5161430277652315}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event_m6/sim2',1609466400.0,0,'{"time":1609466400.0,"region":"simulated","detector":"foreshock","question":"larger_event_m6","key":"sim2","until":1612058400.0,"probability":0.010134485833686282,"base_rate":0.0075792712318796,"alarm":false,"size":3,"rivals":{"pairwise":0.022530460331989893}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Outcome','larger_event/sim0',1612051200.0,0,'{"time":1612051200.0,"region":"simulated","detector":"foreshock","question":"larger_event","key":"sim0","group":"sim0","happened_at":1609462800.0}');
INSERT INTO "claims" VALUES('simulated','foreshock','Outcome','larger_event_m6/sim0',1612051200.0,0,'{"time":1612051200.0,"region":"simulated","detector":"foreshock","question":"larger_event_m6","key":"sim0","group":"sim0","happened_at":null}');
INSERT INTO "claims" VALUES('simulated','foreshock','Outcome','larger_event/sim1',1612054800.0,0,'{"time":1612054800.0,"region":"simulated","detector":"foreshock","question":"larger_event","key":"sim1","group":"sim0","happened_at":1609466400.0}');
INSERT INTO "claims" VALUES('simulated','foreshock','Outcome','larger_event_m6/sim1',1612054800.0,0,'{"time":1612054800.0,"region":"simulated","detector":"foreshock","question":"larger_event_m6","key":"sim1","group":"sim0","happened_at":null}');
INSERT INTO "claims" VALUES('simulated','foreshock','Outcome','larger_event/sim2',1612058400.0,0,'{"time":1612058400.0,"region":"simulated","detector":"foreshock","question":"larger_event","key":"sim2","group":"sim0","happened_at":null}');
INSERT INTO "claims" VALUES('simulated','foreshock','Outcome','larger_event_m6/sim2',1612058400.0,0,'{"time":1612058400.0,"region":"simulated","detector":"foreshock","question":"larger_event_m6","key":"sim2","group":"sim0","happened_at":null}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event/sim3',1614567600.0,0,'{"time":1614567600.0,"region":"simulated","detector":"foreshock","question":"larger_event","key":"sim3","until":1617159600.0,"probability":0.047340085617135964,"base_rate":0.096636,"alarm":false,"size":1,"rivals":{"pairwise":0.096636}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event_m6/sim3',1614567600.0,0,'{"time":1614567600.0,"region":"simulated","detector":"foreshock","question":"larger_event_m6","key":"sim3","until":1617159600.0,"probability":0.002484443010073589,"base_rate":0.0011781202665607656,"alarm":false,"size":1,"rivals":{"pairwise":0.005071529372869697}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event/sim4',1614571200.0,0,'{"time":1614571200.0,"region":"simulated","detector":"foreshock","question":"larger_event","key":"sim4","until":1617163200.0,"probability":0.053243105698248014,"base_rate":0.16152,"alarm":true,"size":2,"rivals":{"pairwise":0.34394342654497306}}');
INSERT INTO "claims" VALUES('simulated','foreshock','Forecast','larger_event_m6/sim4',1614571200.0,0,'{"time":1614571200.0,"region":"simulated","detector":"foreshock","question":"larger_event_m6","key":"sim4","until":1617163200.0,"probability":0.00701880828683864,"base_rate":0.0075792712318796,"alarm":false,"size":2,"rivals":{"pairwise":0.04534057397250909}}');
CREATE TABLE episodes (
    id TEXT PRIMARY KEY,
    region TEXT NOT NULL,
    detector TEXT NOT NULL,
    cause TEXT NOT NULL UNIQUE,
    started REAL NOT NULL,
    ended REAL,
    seq INTEGER NOT NULL REFERENCES alerts
);
INSERT INTO "episodes" VALUES('db394455093e6704','simulated','foreshock','simulated/foreshock/sim0/sim1',1609462800.0,1612058400.0,5);
INSERT INTO "episodes" VALUES('b3bf73aa2d5f9e2b','simulated','foreshock','simulated/foreshock/sim3/sim4',1614571200.0,NULL,9);
INSERT INTO "episodes" VALUES('incident-d3274318ddff','simulated','incident','incident-d3274318ddff',1609462800.0,1612144800.0,10);
CREATE TABLE events (
    id TEXT PRIMARY KEY,
    feed TEXT NOT NULL,
    time REAL,
    latitude REAL,
    longitude REAL,
    depth_km REAL,
    magnitude REAL,
    magnitude_type TEXT NOT NULL,
    event_type TEXT NOT NULL,
    picks TEXT,
    deleted INTEGER NOT NULL,
    earthquake INTEGER NOT NULL,
    backfilled INTEGER NOT NULL
, place TEXT NOT NULL DEFAULT '');
INSERT INTO "events" VALUES('sim0','api',1609459200.0,35.0,-117.0,8.0,4.0,'','','[["AAA","P",1609459203.0]]',0,1,0,'Simulated Valley');
INSERT INTO "events" VALUES('sim1','api',1609462800.0,35.0,-117.0,8.0,4.1,'','','[["AAA","P",1609462803.0]]',0,1,0,'Simulated Valley');
INSERT INTO "events" VALUES('sim2','api',1609466400.0,35.0,-117.0,8.0,4.2,'','','[["AAA","P",1609466403.0]]',0,1,0,'Simulated Valley');
INSERT INTO "events" VALUES('sim3','api',1614567600.0,35.0,-117.0,8.0,4.3,'','','[["AAA","P",1614567603.0]]',0,1,0,'Simulated Valley');
INSERT INTO "events" VALUES('sim4','api',1614571200.0,35.0,-117.0,8.0,4.8,'','','[["AAA","P",1614571203.0]]',0,1,0,'Simulated Valley');
INSERT INTO "events" VALUES('sim5','api',NULL,NULL,NULL,NULL,NULL,'','',NULL,1,1,0,'');
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO "facts" VALUES('alerts_dispatched','9');
INSERT INTO "facts" VALUES('claims_scored','{"simulated":{"foreshock":16}}');
INSERT INTO "facts" VALUES('fingerprint/simulated','"f491871df0fdbb56762e053a8cde499ad8ee5c3b7f0a183d812472a9635a009c"');
INSERT INTO "facts" VALUES('first_start','0.0');
INSERT INTO "facts" VALUES('progress/simulated','["f491871df0fdbb56762e053a8cde499ad8ee5c3b7f0a183d812472a9635a009c",9,1.7976931348623157e+308]');
INSERT INTO "facts" VALUES('scores','[{"region":"simulated","detector":"foreshock","question":"larger_event","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"bits per forecast","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","tables":{},"foreseen":"a larger earthquake within 30 days","basis":"live"},{"region":"simulated","detector":"foreshock","question":"larger_event_m6","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"bits per forecast","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","tables":{},"foreseen":"a larger earthquake of M6+ within 30 days","basis":"live"},{"region":"simulated","detector":"foreshock","question":"larger_event","verdict":"too few outcomes","outcomes":3,"skill":-0.29603313360105243,"low":null,"high":null,"unit":"bits per forecast","sentence":"Its record here for a larger earthquake within 30 days: too few outcomes. It has 3 settled forecasts in 1 sequence, and the earthquake came in 1 of those sequences; a verdict needs 10 with it and 10 without.","tables":{"since":"2021-01-01T00:00:00.000Z","until":"2021-01-01T02:00:00.000Z","sequences":1,"sequences_that_happened":1,"roc_area":{"estimate":null,"low":null,"high":null},"happened":2,"frequency":0.6666666666666666,"mean_probability":0.15037142175518967,"mean_base_rate":0.139892,"gain_on_frequency_bits":-1.714587284431217,"largest_sequence_share":null,"brier_score":0.5485089196403258,"base_brier_score":0.5150679790986668,"entropy":4.951678387202184,"base_entropy":4.336094791478499,"delta_entropy":0.6155835957236855,"delta_aic":0.1809149902311229,"decisions":{"tp":1,"fp":1,"fn":1,"tn":0,"sensitivity":0.5,"specificity":0.0,"positive_predictive_value":0.5},"probability_gain":0.75,"median_lead_hours":1.0,"reliability":[{"low":0.0,"high":0.1,"forecasts":1,"happened":1,"mean_probability":0.05679814737050876,"frequency":1.0,"frequency_low":0.025,"frequency_high":1.0},{"low":0.1,"high":0.2,"forecasts":1,"happened":1,"mean_probability":0.16214846015680864,"frequency":1.0,"frequency_low":0.025,"frequency_high":1.0},{"low":0.2,"high":0.3,"forecasts":1,"happened":0,"mean_probability":0.23216765773825157,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975}],"by_size":[{"min_size":1,"max_size":1,"forecasts":1,"happened":1,"mean_probability":0.05679814737050876,"frequency":1.0,"frequency_low":0.025,"frequency_high":1.0,"gain_bits":-0.766716866240897,"roc_area":null,"reliability":[{"low":0.0,"high":0.1,"forecasts":1,"happened":1,"mean_probability":0.05679814737050876,"frequency":1.0,"frequency_low":0.025,"frequency_high":1.0}]},{"min_size":2,"max_size":2,"forecasts":1,"happened":1,"mean_probability":0.16214846015680864,"frequency":1.0,"frequency_low":0.025,"frequency_high":1.0,"gain_bits":0.005602507520272695,"roc_area":null,"reliability":[{"low":0.1,"high":0.2,"forecasts":1,"happened":1,"mean_probability":0.16214846015680864,"frequency":1.0,"frequency_low":0.025,"frequency_high":1.0}]},{"min_size":3,"max_size":4,"forecasts":1,"happened":0,"mean_probability":0.23216765773825157,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975,"gain_bits":-0.12698504208253303,"roc_area":null,"reliability":[{"low":0.2,"high":0.3,"forecasts":1,"happened":0,"mean_probability":0.23216765773825157,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975}]}],"rivals":{"pairwise":{"forecasts":3,"gain_bits":-0.60560366425371,"low":null,"high":null,"rival_gain_bits":0.3095705306526577,"rival_brier_score":0.43357899781708337,"rival_roc_area":null}}},"foreseen":"a larger earthquake within 30 days","basis":"backfill"},{"region":"simulated","detector":"foreshock","question":"larger_event_m6","verdict":"too few outcomes","outcomes":3,"skill":-0.0006792675569049289,"low":null,"high":null,"unit":"bits per forecast","sentence":"Its record here for a larger earthquake of M6+ within 30 days: too few outcomes. It has 3 settled forecasts in 1 sequence, and the earthquake came in 0 of those sequences; a verdict needs 10 with it and 10 without.","tables":{"since":"2021-01-01T00:00:00.000Z","until":"2021-01-01T02:00:00.000Z","sequences":1,"sequences_that_happened":0,"roc_area":{"estimate":null,"low":null,"high":null},"happened":0,"frequency":0.0,"mean_probability":0.00591233907070952,"mean_base_rate":0.005445554243439989,"gain_on_frequency_bits":-0.008563641416901198,"largest_sequence_share":null,"brier_score":0.000046769915171582585,"base_brier_score":0.000038759557391758874,"entropy":0.01780759171035432,"base_entropy":0.01639509453461084,"delta_entropy":0.001412497175743481,"delta_aic":2.0,"decisions":{"tp":0,"fp":0,"fn":0,"tn":3,"sensitivity":null,"specificity":1.0,"positive_predictive_value":null},"probability_gain":null,"median_lead_hours":null,"reliability":[{"low":0.0,"high":0.01,"forecasts":2,"happened":0,"mean_probability":0.0038012656892211388,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.841886116991581},{"low":0.01,"high":0.02,"forecasts":1,"happened":0,"mean_probability":0.010134485833686282,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975}],"by_size":[{"min_size":1,"max_size":1,"forecasts":1,"happened":0,"mean_probability":0.00171527662867215,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975,"gain_bits":-0.0007760755858328774,"roc_area":null,"reliability":[{"low":0.0,"high":0.01,"forecasts":1,"happened":0,"mean_probability":0.00171527662867215,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975}]},{"min_size":2,"max_size":2,"forecasts":1,"happened":0,"mean_probability":0.005887254749770128,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975,"gain_bits":0.0024576121269254156,"roc_area":null,"reliability":[{"low":0.0,"high":0.01,"forecasts":1,"happened":0,"mean_probability":0.005887254749770128,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975}]},{"min_size":3,"max_size":4,"forecasts":1,"happened":0,"mean_probability":0.010134485833686282,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975,"gain_bits":-0.003719339211807325,"roc_area":null,"reliability":[{"low":0.01,"high":0.02,"forecasts":1,"happened":0,"mean_probability":0.010134485833686282,"frequency":0.0,"frequency_low":0.0,"frequency_high":0.975}]}],"rivals":{"pairwise":{"forecasts":3,"gain_bits":0.013194840170237795,"low":null,"high":null,"rival_gain_bits":-0.013874107727142723,"rival_brier_score":0.00029679107422564535,"rival_roc_area":null}}},"foreseen":"a larger earthquake of M6+ within 30 days","basis":"backfill"}]');
INSERT INTO "facts" VALUES('spoken/simulated','1614571200.0');
CREATE TABLE feeds (name TEXT PRIMARY KEY, cursor TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE followed (
    subscription TEXT NOT NULL,
    alert_id TEXT NOT NULL,
    severity INTEGER NOT NULL,
    calm_at REAL NOT NULL,
    PRIMARY KEY (subscription, alert_id)
) WITHOUT ROWID;
CREATE TABLE logged_alerts (
    seq INTEGER PRIMARY KEY,
    region TEXT NOT NULL,
    position INTEGER NOT NULL,
    alert_id TEXT NOT NULL,
    revision INTEGER NOT NULL,
    cause TEXT NOT NULL,
    paged INTEGER NOT NULL,
    body TEXT NOT NULL
);
CREATE TABLE map_files (
    map_id INTEGER NOT NULL REFERENCES maps,
    kind TEXT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (map_id, kind)
);
CREATE TABLE map_records (series TEXT PRIMARY KEY, record TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE maps (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    region TEXT NOT NULL,
    name TEXT NOT NULL,
    series TEXT NOT NULL,
    start REAL NOT NULL,
    until REAL NOT NULL,
    description TEXT NOT NULL,
    score TEXT,
    scored_on TEXT,
    contest TEXT,
    UNIQUE (series, start)
);
CREATE TABLE "names" (
    key TEXT NOT NULL,
    report_id INTEGER NOT NULL REFERENCES reports,
    feed TEXT NOT NULL,
    PRIMARY KEY (key, report_id)
) WITHOUT ROWID;
INSERT INTO "names" VALUES('sim0',1,'api');
INSERT INTO "names" VALUES('sim1',2,'api');
INSERT INTO "names" VALUES('sim2',3,'api');
INSERT INTO "names" VALUES('sim3',4,'api');
INSERT INTO "names" VALUES('sim4',5,'api');
INSERT INTO "names" VALUES('sim5',6,'api');
CREATE TABLE outbox (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    subscription TEXT NOT NULL,
    alert_id TEXT NOT NULL,
    status TEXT NOT NULL,
    body TEXT NOT NULL,
    created REAL NOT NULL,
    due REAL NOT NULL,
    state TEXT NOT NULL DEFAULT 'pending',
    attempts INTEGER NOT NULL DEFAULT 0,
    failing_since REAL,
    error TEXT,
    finished REAL
);
INSERT INTO "outbox" VALUES(1,'msg_dd550ec64bb799d15319c659eff41704','added','incident-d3274318ddff','firing','{"acknowledged":null,"held_until":null,"merged_into":null,"id":"incident-d3274318ddff","status":"firing","detector":"incident","subject":"incident-d3274318ddff","region":"simulated","nearby_regions":[],"title":"M4.1, Simulated Valley","place":"Simulated Valley","latitude":35.0,"longitude":-117.0,"magnitude":4.1,"earthquake":{"id":"sim1","time":"2021-01-01T01:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.1},"zone":{"latitude":35.0,"longitude":-117.0,"radius_km":33.0},"timezone":"America/Los_Angeles","time":"2021-01-01T01:00:00.000Z","started":"2021-01-01T01:00:00.000Z","url":"http://127.0.0.1:44303/#incident=incident-d3274318ddff","alerts":["db394455093e6704"],"detectors":["foreshock"],"large_aftershocks":[],"outlook":null,"backfilled":false,"simulated":false,"headline":"The chance of a larger earthquake there within 30 days is 16%, against 16% for an ordinary cluster of its size.","probability":0.16214846015680864,"base_rate":0.16152,"until":"2021-01-31T01:00:00.000Z","severity":"low","trust":"These forecasts have not yet been tested enough in this region.","record":{"verdict":"too few outcomes","basis":"live","detector":"foreshock"},"provisional":false,"revision":1,"issued":"2021-01-01T01:00:00.000Z","change":"opened","news":"It is the largest in a cluster that may lead to a larger one, and was at 2021-01-01 01:00 UTC (2020-12-31 17:00 PST).","urgent":true,"by":null,"summary":"M4.1, Simulated Valley. It is the largest in a cluster that may lead to a larger one, and was at 2021-01-01 01:00 UTC (2020-12-31 17:00 PST). The chance of a larger earthquake there within 30 days is 16%, against 16% for an ordinary cluster of its size. These forecasts have not yet been tested enough in this region."}',1.79810998542159605024e+09,1.79810998542159605024e+09,'delivered',1,NULL,NULL,1.79810998542423248289e+09);
INSERT INTO "outbox" VALUES(2,'msg_d000395ca8beb72d952b7dac6b970f3b','added','incident-d3274318ddff','updated','{"acknowledged":null,"held_until":null,"merged_into":null,"id":"incident-d3274318ddff","status":"updated","detector":"incident","subject":"incident-d3274318ddff","region":"simulated","nearby_regions":[],"title":"M4.2, Simulated Valley","place":"Simulated Valley","latitude":35.0,"longitude":-117.0,"magnitude":4.2,"earthquake":{"id":"sim2","time":"2021-01-01T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2},"zone":{"latitude":35.0,"longitude":-117.0,"radius_km":33.0},"timezone":"America/Los_Angeles","time":"2021-01-01T02:00:00.000Z","started":"2021-01-01T01:00:00.000Z","url":"http://127.0.0.1:44303/#incident=incident-d3274318ddff","alerts":["db394455093e6704"],"detectors":["foreshock"],"large_aftershocks":[],"outlook":null,"backfilled":false,"simulated":false,"headline":"The chance of a larger earthquake there within 30 days is 23%, against 16% for an ordinary cluster of its size.","probability":0.23216765773825157,"base_rate":0.16152,"until":"2021-01-31T02:00:00.000Z","severity":"moderate","trust":"These forecasts have not yet been tested enough in this region.","record":{"verdict":"too few outcomes","basis":"live","detector":"foreshock"},"provisional":false,"revision":2,"issued":"2021-01-01T02:00:00.000Z","change":"larger earthquake","news":"A larger earthquake has come: an M4.2 at 2021-01-01 02:00 UTC (2020-12-31 18:00 PST), after the M4.1. The severity has risen to moderate.","urgent":true,"by":null,"summary":"M4.2, Simulated Valley. A larger earthquake has come: an M4.2 at 2021-01-01 02:00 UTC (2020-12-31 18:00 PST), after the M4.1. The severity has risen to moderate. The chance of a larger earthquake there within 30 days is 23%, against 16% for an ordinary cluster of its size. These forecasts have not yet been tested enough in this region."}',1.79810998596103620533e+09,1.79810998596103620533e+09,'delivered',1,NULL,NULL,1.79810998596297574045e+09);
INSERT INTO "outbox" VALUES(3,'msg_a6cdba05cf70c9bf22b488580e6ff36f','added','incident-d3274318ddff','resolved','{"acknowledged":null,"held_until":null,"merged_into":null,"id":"incident-d3274318ddff","status":"resolved","detector":"incident","subject":"incident-d3274318ddff","region":"simulated","nearby_regions":[],"title":"M4.2, Simulated Valley","place":"Simulated Valley","latitude":35.0,"longitude":-117.0,"magnitude":4.2,"earthquake":{"id":"sim2","time":"2021-01-01T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2},"zone":{"latitude":35.0,"longitude":-117.0,"radius_km":33.0},"timezone":"America/Los_Angeles","time":"2021-02-01T02:00:00.000Z","started":"2021-01-01T01:00:00.000Z","url":"http://127.0.0.1:44303/#incident=incident-d3274318ddff","alerts":["db394455093e6704"],"detectors":["foreshock"],"large_aftershocks":[],"outlook":null,"backfilled":false,"simulated":false,"headline":"The chance of a larger earthquake there within 30 days is 23%, against 16% for an ordinary cluster of its size.","probability":0.23216765773825157,"base_rate":0.16152,"until":"2021-01-31T02:00:00.000Z","severity":"moderate","trust":"These forecasts have not yet been tested enough in this region.","record":{"verdict":"too few outcomes","basis":"live","detector":"foreshock"},"provisional":false,"revision":3,"issued":"2021-03-01T03:00:00.000Z","change":"lapsed","news":"Its alerts have ended. Aftershocks are not forecast here, so this is no all-clear.","urgent":false,"by":null,"summary":"M4.2, Simulated Valley. Its alerts have ended. Aftershocks are not forecast here, so this is no all-clear."}',1.7981099865200281143e+09,1.7981099865200281143e+09,'delivered',1,NULL,NULL,1.79810998652251863476e+09);
CREATE TABLE rejects (
    seq INTEGER PRIMARY KEY,
    feed TEXT NOT NULL,
    received REAL NOT NULL,
    place TEXT NOT NULL,
    reason TEXT NOT NULL,
    raw TEXT NOT NULL,
    digest BLOB NOT NULL UNIQUE
);
INSERT INTO "rejects" VALUES(1,'api',0.0,'record 2','the latitude 95 is not between -90 and 90','{"id": "bad", "time": "2021-01-01T00:00:00Z", "latitude": 95, "longitude": -117, "depth_km": 8, "magnitude": 4, "place": "Simulated Valley", "picks": [{"station": "AAA", "phase": "P", "time": "2021-01-01T00:00:03Z"}]}',X'9594BA58C96B0E11FB8D38C0B8C0C9C77306828045A1ED934919A10A7E43DB3B');
CREATE TABLE relayed_versions (event_id TEXT PRIMARY KEY, version INTEGER NOT NULL) WITHOUT ROWID;
CREATE TABLE reports (
    id INTEGER PRIMARY KEY,
    feed TEXT NOT NULL,
    event_id TEXT,
    time REAL,
    latitude REAL,
    longitude REAL,
    magnitude REAL,
    deleted INTEGER NOT NULL
);
INSERT INTO "reports" VALUES(1,'api','sim0',1609459200.0,35.0,-117.0,4.0,0);
INSERT INTO "reports" VALUES(2,'api','sim1',1609462800.0,35.0,-117.0,4.1,0);
INSERT INTO "reports" VALUES(3,'api','sim2',1609466400.0,35.0,-117.0,4.2,0);
INSERT INTO "reports" VALUES(4,'api','sim3',1614567600.0,35.0,-117.0,4.3,0);
INSERT INTO "reports" VALUES(5,'api','sim4',1614571200.0,35.0,-117.0,4.8,0);
INSERT INTO "reports" VALUES(6,'api','sim5',1614574800.0,35.0,-117.0,4.5,1);
CREATE TABLE revisions (
    seq INTEGER PRIMARY KEY,
    report_id INTEGER NOT NULL REFERENCES reports,
    received REAL NOT NULL,
    source_id TEXT NOT NULL,
    time REAL,
    latitude REAL,
    longitude REAL,
    depth_km REAL,
    magnitude REAL,
    magnitude_type TEXT NOT NULL,
    event_type TEXT NOT NULL,
    picks TEXT,
    updated REAL,
    aliases TEXT,
    deleted INTEGER NOT NULL
, place TEXT NOT NULL DEFAULT '', backfill INTEGER);
INSERT INTO "revisions" VALUES(1,1,0.0,'sim0',1609459200.0,35.0,-117.0,8.0,4.0,'','','[["AAA","P",1609459203.0]]',NULL,NULL,0,'Simulated Valley',0);
INSERT INTO "revisions" VALUES(2,2,1609459200.0,'sim1',1609462800.0,35.0,-117.0,8.0,4.1,'','','[["AAA","P",1609462803.0]]',NULL,NULL,0,'Simulated Valley',0);
INSERT INTO "revisions" VALUES(3,3,1609462800.0,'sim2',1609466400.0,35.0,-117.0,8.0,4.2,'','','[["AAA","P",1609466403.0]]',NULL,NULL,0,'Simulated Valley',0);
INSERT INTO "revisions" VALUES(4,4,1609466400.0,'sim3',1614567600.0,35.0,-117.0,8.0,4.3,'','','[["AAA","P",1614567603.0]]',NULL,NULL,0,'Simulated Valley',0);
INSERT INTO "revisions" VALUES(5,5,1614567600.0,'sim4',1614571200.0,35.0,-117.0,8.0,4.4,'','','[["AAA","P",1614571203.0]]',NULL,NULL,0,'Simulated Valley',0);
INSERT INTO "revisions" VALUES(6,6,1614571200.0,'sim5',1614574800.0,35.0,-117.0,8.0,4.5,'','','[["AAA","P",1614574803.0]]',NULL,NULL,0,'Simulated Valley',0);
INSERT INTO "revisions" VALUES(7,5,1614574800.0,'sim4',1614571200.0,35.0,-117.0,8.0,4.8,'','','[["AAA","P",1614571203.0]]',NULL,NULL,0,'Simulated Valley',0);
INSERT INTO "revisions" VALUES(8,6,1614574800.0,'sim5',NULL,NULL,NULL,NULL,NULL,'','',NULL,NULL,NULL,1,'',0);
CREATE TABLE signals (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    region TEXT NOT NULL,
    detector TEXT NOT NULL,
    subject TEXT NOT NULL,
    time REAL NOT NULL,
    event_id TEXT NOT NULL,
    value REAL,
    details TEXT NOT NULL,
    issued REAL NOT NULL,
    standing INTEGER NOT NULL
, provisional INTEGER NOT NULL DEFAULT 0);
INSERT INTO "signals" VALUES(1,'simulated','foreshock','sim0',1609459200.0,'sim0',5.67981473705087627767e-02,'{"event_id":"sim0","size":1,"largest_magnitude":4.0,"largest_event_id":"sim0","latitude":35.0,"longitude":-117.0,"type":"single","base_rate":0.096636,"target_magnitude":6.0,"target_probability":0.00171527662867215,"pairwise_probability":0.096636,"in_sample":false}',1609459200.0,1,0);
INSERT INTO "signals" VALUES(2,'simulated','foreshock','sim0',1609462800.0,'sim1',1.62148460156808643661e-01,'{"event_id":"sim1","size":2,"largest_magnitude":4.1,"largest_event_id":"sim1","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.005887254749770128,"pairwise_probability":0.5328096192721972,"in_sample":false,"largest_event":{"id":"sim1","time":"2021-01-01T01:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.1}}',1609462800.0,1,0);
INSERT INTO "signals" VALUES(3,'simulated','foreshock','sim0',1609466400.0,'sim2',2.32167657738251570487e-01,'{"event_id":"sim2","size":3,"largest_magnitude":4.2,"largest_event_id":"sim2","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.010134485833686282,"pairwise_probability":0.5161430277652315,"in_sample":false,"largest_event":{"id":"sim2","time":"2021-01-01T02:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.2}}',1609466400.0,1,0);
INSERT INTO "signals" VALUES(4,'simulated','foreshock','sim3',1614567600.0,'sim3',4.73400856171359643576e-02,'{"event_id":"sim3","size":1,"largest_magnitude":4.3,"largest_event_id":"sim3","latitude":35.0,"longitude":-117.0,"type":"single","base_rate":0.096636,"target_magnitude":6.0,"target_probability":0.002484443010073589,"pairwise_probability":0.096636,"in_sample":false}',1614567600.0,1,0);
INSERT INTO "signals" VALUES(5,'simulated','foreshock','sim3',1614571200.0,'sim4',1.07546194508040704462e-01,'{"event_id":"sim4","size":2,"largest_magnitude":4.4,"largest_event_id":"sim4","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.0067857061295743685,"pairwise_probability":0.5328096192721969,"in_sample":false,"largest_event":{"id":"sim4","time":"2021-03-01T04:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.4}}',1614571200.0,0,0);
INSERT INTO "signals" VALUES(6,'simulated','foreshock','sim3',1614574800.0,'sim5',1.52312253705128963776e-01,'{"event_id":"sim5","size":3,"largest_magnitude":4.5,"largest_event_id":"sim5","latitude":35.0,"longitude":-117.0,"type":"swarm","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.011554066006286645,"pairwise_probability":0.516143027765231,"in_sample":false,"largest_event":{"id":"sim5","time":"2021-03-01T05:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.5}}',1614574800.0,0,0);
INSERT INTO "signals" VALUES(7,'simulated','foreshock','sim3',1614571200.0,'sim4',5.32431056982480138684e-02,'{"event_id":"sim4","size":2,"largest_magnitude":4.8,"largest_event_id":"sim4","latitude":35.0,"longitude":-117.0,"type":"foreshock","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.00701880828683864,"pairwise_probability":0.34394342654497306,"in_sample":false,"largest_event":{"id":"sim4","time":"2021-03-01T04:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.8}}',1614571200.0,1,0);
INSERT INTO "signals" VALUES(8,'simulated','foreshock','sim3',1614574800.0,'sim5',0.089359231912823,'{"event_id":"sim5","size":3,"largest_magnitude":4.8,"largest_event_id":"sim4","latitude":35.0,"longitude":-117.0,"type":"foreshock","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.011779840962130353,"pairwise_probability":0.41001068754469466,"in_sample":false,"largest_event":{"id":"sim4","time":"2021-03-01T04:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.8}}',1614571200.0,0,0);
INSERT INTO "signals" VALUES(9,'simulated','foreshock','sim3',1614574800.0,'sim5',NULL,'{"event_id":"sim5","size":3,"largest_magnitude":4.8,"largest_event_id":"sim4","latitude":35.0,"longitude":-117.0,"type":"foreshock","base_rate":0.16152,"target_magnitude":6.0,"target_probability":0.011779840962130353,"pairwise_probability":0.41001068754469466,"in_sample":false,"largest_event":{"id":"sim4","time":"2021-03-01T04:00:00.000Z","latitude":35.0,"longitude":-117.0,"magnitude":4.8}}',1614571200.0,0,0);
CREATE TABLE subscriptions (name TEXT PRIMARY KEY, settings TEXT) WITHOUT ROWID;
INSERT INTO "subscriptions" VALUES('added','{"name":"added","per":"incident","regions":[],"detectors":[],"min_severity":"low","verdicts":[],"coalesce_seconds":600,"type":"cap","sender":"seiswatch","radius_km":50}');
CREATE TABLE uptime (start REAL PRIMARY KEY, stop REAL NOT NULL);
CREATE INDEX reports_by_event ON reports (event_id);
CREATE INDEX reports_by_time ON reports (time);
CREATE INDEX revisions_by_report ON revisions (report_id);
CREATE INDEX events_by_time ON events (time, id);
CREATE INDEX signals_by_time ON signals (time);
CREATE INDEX signals_by_detector ON signals (region, detector, time);
CREATE INDEX alerts_by_id ON alerts (id);
CREATE INDEX episodes_by_end ON episodes (ended);
CREATE INDEX claims_by_time ON claims (region, detector, time);
CREATE INDEX outbox_by_state ON outbox (subscription, state, due);
CREATE INDEX outbox_by_alert ON outbox (subscription, alert_id, state);
CREATE INDEX outbox_openings ON outbox (subscription, alert_id) WHERE status = 'firing';
CREATE INDEX logged_alerts_by_id ON logged_alerts (alert_id, revision);
CREATE INDEX names_by_report ON names (report_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('signals',9);
INSERT INTO "sqlite_sequence" VALUES('alerts',10);
INSERT INTO "sqlite_sequence" VALUES('outbox',3);
COMMIT;
PRAGMA application_id = 0x53454953;
PRAGMA user_version = 6;
