-- A store with a simulated sequence in progress, dumped at schema version 4.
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
INSERT INTO "alerts" VALUES(1,'e37f6b558488f29e',1,'{"id":"e37f6b558488f29e","revision":1,"status":"firing","region":"here","detector":"etas","summary":"Aftershocks of the M6.4 at 35.70°N 117.50°W: within 61 km in the week to 2020-06-08 10:00 UTC, the chance of M5+ is 36% (no ordinary rate is known yet) and of M6+ 5.6%; expect 1 to 254 of M3+. Its record here: too few outcomes; nothing it has said has been put to the test yet.","time":"2020-06-01T10:00:00.000Z","started":"2020-06-01T10:00:00.000Z","issued":"2020-06-01T10:00:00.000Z","subject":"sequence-sim0","severity":"moderate","until":"2020-06-08T10:00:00.000Z","latitude":35.7,"longitude":-117.5,"magnitude":6.4,"probability":0.3571580365167484,"base_rate":null,"value":0.3571580365167484,"details":{"kind":"aftershocks","mainshock":{"id":"sim0","time":"2020-06-01T10:00:00.000Z","latitude":35.7,"longitude":-117.5,"magnitude":6.4},"radius_km":60.9,"observed":0,"productivity":1.0,"forecast":[{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":3,"expected":41.84966,"probability":0.97118,"low":0,"high":144},{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":4,"expected":4.22426,"probability":0.78187,"low":0,"high":16},{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":5,"expected":0.42638,"probability":0.27432,"low":0,"high":3},{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":6,"expected":0.04303,"probability":0.03805,"low":0,"high":1},{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":7,"expected":0.00433,"probability":0.00409,"low":0,"high":0},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":3,"expected":66.05479,"probability":0.97926,"low":1,"high":254},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":4,"expected":6.6675,"probability":0.83738,"low":0,"high":29},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":5,"expected":0.673,"probability":0.35716,"low":0,"high":4},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":6,"expected":0.06792,"probability":0.056,"low":0,"high":1},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":7,"expected":0.00684,"probability":0.00622,"low":0,"high":0},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":3,"expected":88.78047,"probability":0.98287,"low":1,"high":306},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":4,"expected":8.9614,"probability":0.86452,"low":0,"high":30},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":5,"expected":0.90454,"probability":0.41221,"low":0,"high":4},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":6,"expected":0.09128,"probability":0.07076,"low":0,"high":1},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":7,"expected":0.00919,"probability":0.0081,"low":0,"high":0},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":3,"expected":141.80373,"probability":0.98683,"low":1,"high":463},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":4,"expected":14.31351,"probability":0.89606,"low":0,"high":52},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":5,"expected":1.44476,"probability":0.49509,"low":0,"high":6},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":6,"expected":0.1458,"probability":0.09915,"low":0,"high":1},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":7,"expected":0.01468,"probability":0.01202,"low":0,"high":0}],"ended":false,"event_id":"sim0"},"record":{"region":"here","detector":"etas","question":"aftershock_m5_week","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","foreseen":"an M5+ aftershock within a week","basis":"live"},"backfilled":false,"simulated":false}');
INSERT INTO "alerts" VALUES(2,'e37f6b558488f29e',1,'{"id":"e37f6b558488f29e","revision":2,"status":"updated","region":"here","detector":"etas","summary":"Aftershocks of the M6.4 at 35.70°N 117.50°W: within 61 km in the week to 2020-06-08 11:00 UTC, the chance of M5+ is 5.2% (no ordinary rate is known yet) and of M6+ 0.6%; expect 0 to 27 of M3+. Its record here: too few outcomes; nothing it has said has been put to the test yet.","time":"2020-06-01T11:00:00.000Z","started":"2020-06-01T10:00:00.000Z","issued":"2020-06-01T11:00:00.000Z","subject":"sequence-sim0","severity":"low","until":"2020-06-08T11:00:00.000Z","latitude":35.7,"longitude":-117.5,"magnitude":6.4,"probability":0.05163873408199836,"base_rate":null,"value":0.05163873408199836,"details":{"kind":"aftershocks","mainshock":{"id":"sim0","time":"2020-06-01T10:00:00.000Z","latitude":35.7,"longitude":-117.5,"magnitude":6.4},"radius_km":60.9,"observed":0,"productivity":0.134,"forecast":[{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":3,"expected":3.53193,"probability":0.73987,"low":0,"high":17},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":4,"expected":0.35651,"probability":0.23225,"low":0,"high":2},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":5,"expected":0.03598,"probability":0.03092,"low":0,"high":1},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":6,"expected":0.00363,"probability":0.00333,"low":0,"high":0},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":7,"expected":0.00037,"probability":0.00035,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":3,"expected":6.47366,"probability":0.8223,"low":0,"high":27},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":4,"expected":0.65344,"probability":0.3354,"low":0,"high":4},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":5,"expected":0.06596,"probability":0.05164,"low":0,"high":1},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":6,"expected":0.00666,"probability":0.00578,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":7,"expected":0.00067,"probability":0.00061,"low":0,"high":0},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":3,"expected":9.26614,"probability":0.85694,"low":0,"high":35},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":4,"expected":0.93531,"probability":0.39977,"low":0,"high":5},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":5,"expected":0.09441,"probability":0.0682,"low":0,"high":1},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":6,"expected":0.00953,"probability":0.00789,"low":0,"high":0},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":7,"expected":0.00096,"probability":0.00085,"low":0,"high":0},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":3,"expected":15.79275,"probability":0.89301,"low":0,"high":67},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":4,"expected":1.5941,"probability":0.48983,"low":0,"high":9},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":5,"expected":0.1609,"probability":0.09845,"low":0,"high":2},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":6,"expected":0.01624,"probability":0.01211,"low":0,"high":0},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":7,"expected":0.00164,"probability":0.00135,"low":0,"high":0}],"ended":false},"record":{"region":"here","detector":"etas","question":"aftershock_m5_week","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","foreseen":"an M5+ aftershock within a week","basis":"live"},"backfilled":false,"simulated":false}');
INSERT INTO "alerts" VALUES(3,'e37f6b558488f29e',1,'{"id":"e37f6b558488f29e","revision":3,"status":"resolved","region":"here","detector":"etas","summary":"Resolved: it has become part of sequence-sim1. The alert read: Aftershocks of the M6.4 at 35.70°N 117.50°W: within 61 km in the week to 2020-06-08 11:00 UTC, the chance of M5+ is 5.2% (no ordinary rate is known yet) and of M6+ 0.6%; expect 0 to 27 of M3+. Its record here: too few outcomes; nothing it has said has been put to the test yet.","time":"2020-06-01T11:00:00.000Z","started":"2020-06-01T10:00:00.000Z","issued":"2020-06-01T11:00:00.000Z","subject":"sequence-sim0","severity":"low","until":"2020-06-08T11:00:00.000Z","latitude":35.7,"longitude":-117.5,"magnitude":6.4,"probability":0.05163873408199836,"base_rate":null,"value":0.05163873408199836,"details":{"kind":"aftershocks","mainshock":{"id":"sim0","time":"2020-06-01T10:00:00.000Z","latitude":35.7,"longitude":-117.5,"magnitude":6.4},"radius_km":60.9,"observed":0,"productivity":0.134,"forecast":[{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":3,"expected":3.53193,"probability":0.73987,"low":0,"high":17},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":4,"expected":0.35651,"probability":0.23225,"low":0,"high":2},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":5,"expected":0.03598,"probability":0.03092,"low":0,"high":1},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":6,"expected":0.00363,"probability":0.00333,"low":0,"high":0},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":7,"expected":0.00037,"probability":0.00035,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":3,"expected":6.47366,"probability":0.8223,"low":0,"high":27},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":4,"expected":0.65344,"probability":0.3354,"low":0,"high":4},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":5,"expected":0.06596,"probability":0.05164,"low":0,"high":1},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":6,"expected":0.00666,"probability":0.00578,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":7,"expected":0.00067,"probability":0.00061,"low":0,"high":0},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":3,"expected":9.26614,"probability":0.85694,"low":0,"high":35},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":4,"expected":0.93531,"probability":0.39977,"low":0,"high":5},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":5,"expected":0.09441,"probability":0.0682,"low":0,"high":1},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":6,"expected":0.00953,"probability":0.00789,"low":0,"high":0},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":7,"expected":0.00096,"probability":0.00085,"low":0,"high":0},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":3,"expected":15.79275,"probability":0.89301,"low":0,"high":67},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":4,"expected":1.5941,"probability":0.48983,"low":0,"high":9},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":5,"expected":0.1609,"probability":0.09845,"low":0,"high":2},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":6,"expected":0.01624,"probability":0.01211,"low":0,"high":0},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":7,"expected":0.00164,"probability":0.00135,"low":0,"high":0}],"ended":false},"record":{"region":"here","detector":"etas","question":"aftershock_m5_week","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","foreseen":"an M5+ aftershock within a week","basis":"live"},"backfilled":false,"simulated":false}');
INSERT INTO "alerts" VALUES(4,'c81399704cc67164',1,'{"id":"c81399704cc67164","revision":1,"status":"firing","region":"here","detector":"etas","summary":"Aftershocks of the M7.1 at 35.71°N 117.50°W: within 93 km in the week to 2020-06-08 11:00 UTC, the chance of M5+ is 73% (no ordinary rate is known yet) and of M6+ 23%; expect 5 to 1,344 of M3+. Its record here: too few outcomes; nothing it has said has been put to the test yet.","time":"2020-06-01T11:00:00.000Z","started":"2020-06-01T11:00:00.000Z","issued":"2020-06-01T11:00:00.000Z","subject":"sequence-sim1","severity":"high","until":"2020-06-08T11:00:00.000Z","latitude":35.71,"longitude":-117.5,"magnitude":7.1,"probability":0.734147568252482,"base_rate":null,"value":0.734147568252482,"details":{"kind":"aftershocks","mainshock":{"id":"sim1","time":"2020-06-01T11:00:00.000Z","latitude":35.71,"longitude":-117.5,"magnitude":7.1},"radius_km":92.7,"observed":0,"productivity":1.0,"forecast":[{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":3,"expected":203.7674,"probability":0.99394,"low":5,"high":759},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":4,"expected":20.56806,"probability":0.94581,"low":0,"high":76},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":5,"expected":2.07607,"probability":0.64796,"low":0,"high":10},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":6,"expected":0.20951,"probability":0.1615,"low":0,"high":2},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":7,"expected":0.0211,"probability":0.01959,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":3,"expected":328.31508,"probability":0.99576,"low":5,"high":1344},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":4,"expected":33.13977,"probability":0.9624,"low":0,"high":139},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":5,"expected":3.34502,"probability":0.73415,"low":0,"high":16},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":6,"expected":0.33756,"probability":0.22771,"low":0,"high":2},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":7,"expected":0.03399,"probability":0.03019,"low":0,"high":1},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":3,"expected":445.47765,"probability":0.99654,"low":5,"high":1748},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":4,"expected":44.96603,"probability":0.96972,"low":0,"high":185},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":5,"expected":4.53873,"probability":0.7787,"low":0,"high":22},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":6,"expected":0.45803,"probability":0.27646,"low":0,"high":3},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":7,"expected":0.04613,"probability":0.03934,"low":0,"high":1},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":3,"expected":718.92353,"probability":0.99738,"low":11,"high":2879},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":4,"expected":72.56736,"probability":0.97763,"low":1,"high":293},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":5,"expected":7.32472,"probability":0.83253,"low":0,"high":31},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":6,"expected":0.73918,"probability":0.35816,"low":0,"high":4},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":7,"expected":0.07444,"probability":0.05812,"low":0,"high":1}],"ended":false,"event_id":"sim1"},"record":{"region":"here","detector":"etas","question":"aftershock_m5_week","verdict":"too few outcomes","outcomes":0,"skill":null,"low":null,"high":null,"unit":"","sentence":"Its record here: too few outcomes; nothing it has said has been put to the test yet.","foreseen":"an M5+ aftershock within a week","basis":"live"},"backfilled":false,"simulated":false}');
CREATE TABLE changes (
    id TEXT NOT NULL,
    time REAL NOT NULL,
    latitude REAL NOT NULL,
    longitude REAL NOT NULL,
    depth_km REAL,
    magnitude REAL NOT NULL,
    picks TEXT
);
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
INSERT INTO "claims" VALUES('here','foreshock','Forecast','larger_event/sim0',1591005600.0,0,'{"time":1591005600.0,"region":"here","detector":"foreshock","question":"larger_event","key":"sim0","until":1593597600.0,"probability":0.02807177538255269,"base_rate":0.088856,"alarm":false,"size":1,"rivals":{"pairwise":0.08885600000000002}}');
INSERT INTO "claims" VALUES('here','foreshock','Forecast','larger_event_m6/sim0',1591005600.0,0,'{"time":1591005600.0,"region":"here","detector":"foreshock","question":"larger_event_m6","key":"sim0","until":1593597600.0,"probability":0.02807177538255269,"base_rate":0.0011038940825010442,"alarm":false,"size":1,"rivals":{"pairwise":0.08885600000000002}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m4_day/sequence-sim0/1',1591005600.0,0,'{"time":1591005600.0,"region":"here","detector":"etas","question":"aftershock_m4_day","key":"sequence-sim0/1","until":1591092000.0,"probability":0.7818654945697219,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m5_week/sequence-sim0/1',1591005600.0,0,'{"time":1591005600.0,"region":"here","detector":"etas","question":"aftershock_m5_week","key":"sequence-sim0/1","until":1591610400.0,"probability":0.3571580365167484,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m6_month/sequence-sim0/1',1591005600.0,0,'{"time":1591005600.0,"region":"here","detector":"etas","question":"aftershock_m6_month","key":"sequence-sim0/1","until":1593597600.0,"probability":0.07076130378505541,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','larger_event/sim0',1591005600.0,0,'{"time":1591005600.0,"region":"here","detector":"etas","question":"larger_event","key":"sim0","until":1593597600.0,"probability":0.003961569409105653,"base_rate":0.088856,"alarm":false,"size":1,"rivals":{"foreshock":0.02807177538255269}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m4_day/sequence-sim0/2',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"etas","question":"aftershock_m4_day","key":"sequence-sim0/2","until":1591095600.0,"probability":0.23224659052222663,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m5_week/sequence-sim0/2',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"etas","question":"aftershock_m5_week","key":"sequence-sim0/2","until":1591614000.0,"probability":0.05163873408199836,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m6_month/sequence-sim0/2',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"etas","question":"aftershock_m6_month","key":"sequence-sim0/2","until":1593601200.0,"probability":0.007885181880368141,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','foreshock','Forecast','larger_event/sim1',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"foreshock","question":"larger_event","key":"sim1","until":1593601200.0,"probability":0.0033035309951122364,"base_rate":0.15117,"alarm":false,"size":2,"rivals":{"pairwise":0.25232827754815745}}');
INSERT INTO "claims" VALUES('here','foreshock','Forecast','larger_event_m6/sim1',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"foreshock","question":"larger_event_m6","key":"sim1","until":1593601200.0,"probability":0.0033035309951122364,"base_rate":0.006709869293791946,"alarm":false,"size":2,"rivals":{"pairwise":0.25232827754815745}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m4_day/sequence-sim1/1',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"etas","question":"aftershock_m4_day","key":"sequence-sim1/1","until":1591095600.0,"probability":0.9458059536333032,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m5_week/sequence-sim1/1',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"etas","question":"aftershock_m5_week","key":"sequence-sim1/1","until":1591614000.0,"probability":0.734147568252482,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m6_month/sequence-sim1/1',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"etas","question":"aftershock_m6_month","key":"sequence-sim1/1","until":1593601200.0,"probability":0.2764633424050759,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','larger_event/sim1',1591009200.0,0,'{"time":1591009200.0,"region":"here","detector":"etas","question":"larger_event","key":"sim1","until":1593601200.0,"probability":0.002219287885524315,"base_rate":0.15117,"alarm":false,"size":2,"rivals":{"foreshock":0.0033035309951122364}}');
INSERT INTO "claims" VALUES('here','foreshock','Forecast','larger_event/sim2',1591011000.0,0,'{"time":1591011000.0,"region":"here","detector":"foreshock","question":"larger_event","key":"sim2","until":1593603000.0,"probability":0.0038024860678223674,"base_rate":0.15117,"alarm":false,"size":3,"rivals":{"pairwise":0.19085545003412735}}');
INSERT INTO "claims" VALUES('here','foreshock','Forecast','larger_event_m6/sim2',1591011000.0,0,'{"time":1591011000.0,"region":"here","detector":"foreshock","question":"larger_event_m6","key":"sim2","until":1593603000.0,"probability":0.0038024860678223674,"base_rate":0.006709869293791946,"alarm":false,"size":3,"rivals":{"pairwise":0.19085545003412735}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m4_day/sequence-sim1/2',1591011000.0,0,'{"time":1591011000.0,"region":"here","detector":"etas","question":"aftershock_m4_day","key":"sequence-sim1/2","until":1591097400.0,"probability":0.9635973511704186,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m5_week/sequence-sim1/2',1591011000.0,0,'{"time":1591011000.0,"region":"here","detector":"etas","question":"aftershock_m5_week","key":"sequence-sim1/2","until":1591615800.0,"probability":0.6626238725902212,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','aftershock_m6_month/sequence-sim1/2',1591011000.0,0,'{"time":1591011000.0,"region":"here","detector":"etas","question":"aftershock_m6_month","key":"sequence-sim1/2","until":1593603000.0,"probability":0.17803642036821796,"base_rate":0.5,"alarm":false,"size":0,"rivals":{}}');
INSERT INTO "claims" VALUES('here','etas','Forecast','larger_event/sim2',1591011000.0,0,'{"time":1591011000.0,"region":"here","detector":"etas","question":"larger_event","key":"sim2","until":1593603000.0,"probability":0.002572270297744436,"base_rate":0.15117,"alarm":false,"size":3,"rivals":{"foreshock":0.0038024860678223674}}');
CREATE TABLE episodes (
    id TEXT PRIMARY KEY,
    region TEXT NOT NULL,
    detector TEXT NOT NULL,
    cause TEXT NOT NULL UNIQUE,
    started REAL NOT NULL,
    ended REAL,
    seq INTEGER NOT NULL REFERENCES alerts
);
INSERT INTO "episodes" VALUES('e37f6b558488f29e','here','etas','here/etas/sequence-sim0/sim0',1591005600.0,1591009200.0,3);
INSERT INTO "episodes" VALUES('c81399704cc67164','here','etas','here/etas/sequence-sim1/sim1',1591009200.0,NULL,4);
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
);
INSERT INTO "events" VALUES('sim0','api',1591005600.0,35.7,-117.5,8.0,6.4,'','',NULL,0,1,0);
INSERT INTO "events" VALUES('sim1','api',1591009200.0,35.71,-117.5,8.0,7.1,'','',NULL,0,1,0);
INSERT INTO "events" VALUES('sim2','api',1591011000.0,3.57200000000000059694e+01,-117.5,8.0,6.2,'','',NULL,0,1,0);
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO "facts" VALUES('alerts_dispatched','4');
INSERT INTO "facts" VALUES('fingerprint/here','"b43ada428b00aebaae4c76ded498ea184353a31b2cacf5534ad73453ca7fe2aa"');
INSERT INTO "facts" VALUES('first_start','0.0');
INSERT INTO "facts" VALUES('spoken/here','1591011000.0');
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
CREATE TABLE names (
    key TEXT NOT NULL,
    feed TEXT NOT NULL,
    report_id INTEGER NOT NULL REFERENCES reports,
    PRIMARY KEY (key, feed)
) WITHOUT ROWID;
INSERT INTO "names" VALUES('sim0','api',1);
INSERT INTO "names" VALUES('sim1','api',2);
INSERT INTO "names" VALUES('sim2','api',3);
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
CREATE TABLE rejects (
    seq INTEGER PRIMARY KEY,
    feed TEXT NOT NULL,
    received REAL NOT NULL,
    place TEXT NOT NULL,
    reason TEXT NOT NULL,
    raw TEXT NOT NULL,
    digest BLOB NOT NULL UNIQUE
);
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
INSERT INTO "reports" VALUES(1,'api','sim0',1591005600.0,35.7,-117.5,6.4,0);
INSERT INTO "reports" VALUES(2,'api','sim1',1591009200.0,35.71,-117.5,7.1,0);
INSERT INTO "reports" VALUES(3,'api','sim2',1591011000.0,3.57200000000000059694e+01,-117.5,6.2,0);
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
);
INSERT INTO "revisions" VALUES(1,1,0.0,'sim0',1591005600.0,35.7,-117.5,8.0,6.4,'','',NULL,NULL,NULL,0);
INSERT INTO "revisions" VALUES(2,2,1591005600.0,'sim1',1591009200.0,35.71,-117.5,8.0,7.1,'','',NULL,NULL,NULL,0);
INSERT INTO "revisions" VALUES(3,3,1591009200.0,'sim2',1591011000.0,3.57200000000000059694e+01,-117.5,8.0,6.2,'','',NULL,NULL,NULL,0);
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
);
INSERT INTO "signals" VALUES(1,'here','foreshock','sim0',1591005600.0,'sim0',2.80717753825526911137e-02,'{"event_id":"sim0","size":1,"largest_magnitude":6.4,"latitude":35.7,"longitude":-117.5,"type":"single","base_rate":0.088856,"target_magnitude":6.0,"target_probability":0.02807177538255269,"pairwise_probability":0.08885600000000002,"in_sample":false}',1591005600.0,1);
INSERT INTO "signals" VALUES(2,'here','etas','sequence-sim0',1591005600.0,'sim0',3.57158036516748378375e-01,'{"kind":"aftershocks","mainshock":{"id":"sim0","time":"2020-06-01T10:00:00.000Z","latitude":35.7,"longitude":-117.5,"magnitude":6.4},"radius_km":60.9,"observed":0,"productivity":1.0,"forecast":[{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":3,"expected":41.84966,"probability":0.97118,"low":0,"high":144},{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":4,"expected":4.22426,"probability":0.78187,"low":0,"high":16},{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":5,"expected":0.42638,"probability":0.27432,"low":0,"high":3},{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":6,"expected":0.04303,"probability":0.03805,"low":0,"high":1},{"period":"day","until":"2020-06-02T10:00:00.000Z","magnitude":7,"expected":0.00433,"probability":0.00409,"low":0,"high":0},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":3,"expected":66.05479,"probability":0.97926,"low":1,"high":254},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":4,"expected":6.6675,"probability":0.83738,"low":0,"high":29},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":5,"expected":0.673,"probability":0.35716,"low":0,"high":4},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":6,"expected":0.06792,"probability":0.056,"low":0,"high":1},{"period":"week","until":"2020-06-08T10:00:00.000Z","magnitude":7,"expected":0.00684,"probability":0.00622,"low":0,"high":0},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":3,"expected":88.78047,"probability":0.98287,"low":1,"high":306},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":4,"expected":8.9614,"probability":0.86452,"low":0,"high":30},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":5,"expected":0.90454,"probability":0.41221,"low":0,"high":4},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":6,"expected":0.09128,"probability":0.07076,"low":0,"high":1},{"period":"month","until":"2020-07-01T10:00:00.000Z","magnitude":7,"expected":0.00919,"probability":0.0081,"low":0,"high":0},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":3,"expected":141.80373,"probability":0.98683,"low":1,"high":463},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":4,"expected":14.31351,"probability":0.89606,"low":0,"high":52},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":5,"expected":1.44476,"probability":0.49509,"low":0,"high":6},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":6,"expected":0.1458,"probability":0.09915,"low":0,"high":1},{"period":"year","until":"2021-06-01T10:00:00.000Z","magnitude":7,"expected":0.01468,"probability":0.01202,"low":0,"high":0}],"ended":false,"event_id":"sim0"}',1591005600.0,1);
INSERT INTO "signals" VALUES(3,'here','etas','sim0',1591005600.0,'sim0',3.96156940910565285446e-03,'{"kind":"larger_event","event_id":"sim0","size":1,"largest_magnitude":6.4}',1591005600.0,1);
INSERT INTO "signals" VALUES(4,'here','etas','sequence-sim0',1591009200.0,'',5.16387340819983581274e-02,'{"kind":"aftershocks","mainshock":{"id":"sim0","time":"2020-06-01T10:00:00.000Z","latitude":35.7,"longitude":-117.5,"magnitude":6.4},"radius_km":60.9,"observed":0,"productivity":0.134,"forecast":[{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":3,"expected":3.53193,"probability":0.73987,"low":0,"high":17},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":4,"expected":0.35651,"probability":0.23225,"low":0,"high":2},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":5,"expected":0.03598,"probability":0.03092,"low":0,"high":1},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":6,"expected":0.00363,"probability":0.00333,"low":0,"high":0},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":7,"expected":0.00037,"probability":0.00035,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":3,"expected":6.47366,"probability":0.8223,"low":0,"high":27},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":4,"expected":0.65344,"probability":0.3354,"low":0,"high":4},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":5,"expected":0.06596,"probability":0.05164,"low":0,"high":1},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":6,"expected":0.00666,"probability":0.00578,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":7,"expected":0.00067,"probability":0.00061,"low":0,"high":0},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":3,"expected":9.26614,"probability":0.85694,"low":0,"high":35},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":4,"expected":0.93531,"probability":0.39977,"low":0,"high":5},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":5,"expected":0.09441,"probability":0.0682,"low":0,"high":1},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":6,"expected":0.00953,"probability":0.00789,"low":0,"high":0},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":7,"expected":0.00096,"probability":0.00085,"low":0,"high":0},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":3,"expected":15.79275,"probability":0.89301,"low":0,"high":67},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":4,"expected":1.5941,"probability":0.48983,"low":0,"high":9},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":5,"expected":0.1609,"probability":0.09845,"low":0,"high":2},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":6,"expected":0.01624,"probability":0.01211,"low":0,"high":0},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":7,"expected":0.00164,"probability":0.00135,"low":0,"high":0}],"ended":false}',1591009200.0,1);
INSERT INTO "signals" VALUES(5,'here','foreshock','sim0',1591009200.0,'sim1',3.30353099511223637085e-03,'{"event_id":"sim1","size":2,"largest_magnitude":7.1,"latitude":35.705,"longitude":-117.5,"type":"foreshock","base_rate":0.15117,"target_magnitude":6.0,"target_probability":0.0033035309951122364,"pairwise_probability":0.25232827754815745,"in_sample":false}',1591009200.0,1);
INSERT INTO "signals" VALUES(6,'here','etas','sequence-sim1',1591009200.0,'sim1',0.734147568252482,'{"kind":"aftershocks","mainshock":{"id":"sim1","time":"2020-06-01T11:00:00.000Z","latitude":35.71,"longitude":-117.5,"magnitude":7.1},"radius_km":92.7,"observed":0,"productivity":1.0,"forecast":[{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":3,"expected":203.7674,"probability":0.99394,"low":5,"high":759},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":4,"expected":20.56806,"probability":0.94581,"low":0,"high":76},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":5,"expected":2.07607,"probability":0.64796,"low":0,"high":10},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":6,"expected":0.20951,"probability":0.1615,"low":0,"high":2},{"period":"day","until":"2020-06-02T11:00:00.000Z","magnitude":7,"expected":0.0211,"probability":0.01959,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":3,"expected":328.31508,"probability":0.99576,"low":5,"high":1344},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":4,"expected":33.13977,"probability":0.9624,"low":0,"high":139},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":5,"expected":3.34502,"probability":0.73415,"low":0,"high":16},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":6,"expected":0.33756,"probability":0.22771,"low":0,"high":2},{"period":"week","until":"2020-06-08T11:00:00.000Z","magnitude":7,"expected":0.03399,"probability":0.03019,"low":0,"high":1},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":3,"expected":445.47765,"probability":0.99654,"low":5,"high":1748},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":4,"expected":44.96603,"probability":0.96972,"low":0,"high":185},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":5,"expected":4.53873,"probability":0.7787,"low":0,"high":22},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":6,"expected":0.45803,"probability":0.27646,"low":0,"high":3},{"period":"month","until":"2020-07-01T11:00:00.000Z","magnitude":7,"expected":0.04613,"probability":0.03934,"low":0,"high":1},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":3,"expected":718.92353,"probability":0.99738,"low":11,"high":2879},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":4,"expected":72.56736,"probability":0.97763,"low":1,"high":293},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":5,"expected":7.32472,"probability":0.83253,"low":0,"high":31},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":6,"expected":0.73918,"probability":0.35816,"low":0,"high":4},{"period":"year","until":"2021-06-01T11:00:00.000Z","magnitude":7,"expected":0.07444,"probability":0.05812,"low":0,"high":1}],"ended":false,"event_id":"sim1"}',1591009200.0,1);
INSERT INTO "signals" VALUES(7,'here','etas','sim0',1591009200.0,'sim1',2.21928788552431480868e-03,'{"kind":"larger_event","event_id":"sim1","size":2,"largest_magnitude":7.1}',1591009200.0,1);
INSERT INTO "signals" VALUES(8,'here','foreshock','sim0',1591011000.0,'sim2',3.8024860678223674007e-03,'{"event_id":"sim2","size":3,"largest_magnitude":7.1,"latitude":35.71,"longitude":-117.5,"type":"foreshock","base_rate":0.15117,"target_magnitude":6.0,"target_probability":0.0038024860678223674,"pairwise_probability":0.19085545003412735,"in_sample":false}',1591011000.0,1);
INSERT INTO "signals" VALUES(9,'here','etas','sequence-sim1',1591011000.0,'sim2',6.62623872590221152378e-01,'{"kind":"aftershocks","mainshock":{"id":"sim1","time":"2020-06-01T11:00:00.000Z","latitude":35.71,"longitude":-117.5,"magnitude":7.1},"radius_km":92.7,"observed":1,"productivity":0.541,"forecast":[{"period":"day","until":"2020-06-02T11:30:00.000Z","magnitude":3,"expected":99.03904,"probability":0.9994,"low":10,"high":253},{"period":"day","until":"2020-06-02T11:30:00.000Z","magnitude":4,"expected":9.99689,"probability":0.9636,"low":0,"high":29},{"period":"day","until":"2020-06-02T11:30:00.000Z","magnitude":5,"expected":1.00905,"probability":0.5226,"low":0,"high":4},{"period":"day","until":"2020-06-02T11:30:00.000Z","magnitude":6,"expected":0.10183,"probability":0.08743,"low":0,"high":1},{"period":"day","until":"2020-06-02T11:30:00.000Z","magnitude":7,"expected":0.01025,"probability":0.00964,"low":0,"high":0},{"period":"week","until":"2020-06-08T11:30:00.000Z","magnitude":3,"expected":171.59311,"probability":0.99974,"low":21,"high":458},{"period":"week","until":"2020-06-08T11:30:00.000Z","magnitude":4,"expected":17.32042,"probability":0.98308,"low":1,"high":47},{"period":"week","until":"2020-06-08T11:30:00.000Z","magnitude":5,"expected":1.74827,"probability":0.66262,"low":0,"high":6},{"period":"week","until":"2020-06-08T11:30:00.000Z","magnitude":6,"expected":0.17643,"probability":0.13796,"low":0,"high":1},{"period":"week","until":"2020-06-08T11:30:00.000Z","magnitude":7,"expected":0.01777,"probability":0.01607,"low":0,"high":0},{"period":"month","until":"2020-07-01T11:30:00.000Z","magnitude":3,"expected":240.15789,"probability":0.99984,"low":25,"high":627},{"period":"month","until":"2020-07-01T11:30:00.000Z","magnitude":4,"expected":24.24128,"probability":0.98922,"low":2,"high":62},{"period":"month","until":"2020-07-01T11:30:00.000Z","magnitude":5,"expected":2.44684,"probability":0.73661,"low":0,"high":8},{"period":"month","until":"2020-07-01T11:30:00.000Z","magnitude":6,"expected":0.24692,"probability":0.17804,"low":0,"high":1},{"period":"month","until":"2020-07-01T11:30:00.000Z","magnitude":7,"expected":0.02487,"probability":0.02172,"low":0,"high":0},{"period":"year","until":"2021-06-01T11:30:00.000Z","magnitude":3,"expected":400.29548,"probability":0.99991,"low":37,"high":1345},{"period":"year","until":"2021-06-01T11:30:00.000Z","magnitude":4,"expected":40.40539,"probability":0.99423,"low":3,"high":137},{"period":"year","until":"2021-06-01T11:30:00.000Z","magnitude":5,"expected":4.07839,"probability":0.82405,"low":0,"high":13},{"period":"year","until":"2021-06-01T11:30:00.000Z","magnitude":6,"expected":0.41157,"probability":0.25084,"low":0,"high":2},{"period":"year","until":"2021-06-01T11:30:00.000Z","magnitude":7,"expected":0.04145,"probability":0.03349,"low":0,"high":1}],"ended":false,"event_id":"sim2"}',1591011000.0,1);
INSERT INTO "signals" VALUES(10,'here','etas','sim0',1591011000.0,'sim2',2.57227029774443607598e-03,'{"kind":"larger_event","event_id":"sim2","size":3,"largest_magnitude":7.1}',1591011000.0,1);
CREATE TABLE subscriptions (name TEXT PRIMARY KEY, settings TEXT) WITHOUT ROWID;
CREATE TABLE uptime (start REAL PRIMARY KEY, stop REAL NOT NULL);
CREATE INDEX reports_by_event ON reports (event_id);
CREATE INDEX reports_by_time ON reports (time);
CREATE INDEX revisions_by_report ON revisions (report_id);
CREATE INDEX names_by_report ON names (report_id);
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
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('signals',10);
INSERT INTO "sqlite_sequence" VALUES('alerts',4);
COMMIT;
PRAGMA application_id = 1397049683;
PRAGMA user_version = 4;
