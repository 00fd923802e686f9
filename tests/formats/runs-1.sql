-- A runs.sqlite of format 1, as SQL. Every later tailrank must find these runs. Never edit it.
PRAGMA application_id = 1416785515;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE models (id INTEGER PRIMARY KEY, inputs TEXT NOT NULL, fingerprint TEXT,    version TEXT, used INTEGER NOT NULL DEFAULT 0);
INSERT INTO "models" VALUES(1,'x','87042bbb80fd2459',NULL,1);
CREATE TABLE queued (folder TEXT PRIMARY KEY, model INTEGER NOT NULL REFERENCES models,    submission TEXT NOT NULL, task INTEGER NOT NULL, attempt INTEGER NOT NULL, purpose TEXT,    inputs BLOB NOT NULL);
CREATE TABLE readings (id INTEGER PRIMARY KEY, outputs TEXT NOT NULL, rules TEXT NOT NULL,    used INTEGER NOT NULL DEFAULT 0, UNIQUE (outputs, rules));
INSERT INTO "readings" VALUES(1,'y','tailrank.out: match a = (\\S+)',1);
CREATE TABLE runs (id INTEGER PRIMARY KEY,    model INTEGER NOT NULL REFERENCES models, reading INTEGER NOT NULL REFERENCES readings,    status TEXT NOT NULL, seconds REAL NOT NULL, finished INTEGER NOT NULL, purpose TEXT,    folder TEXT, cause TEXT, inputs BLOB NOT NULL, outputs BLOB);
INSERT INTO "runs" VALUES(1,1,1,'ok',1.9390999999814084731e-02,1797560255,'eval',NULL,NULL,X'000000000000F83F',X'000000000000F83F');
INSERT INTO "runs" VALUES(2,1,1,'failed',1.14200000007258495315e-02,1797560255,'eval','run-000002-31b1449e','exit status 1',X'0000000000000840',NULL);
COMMIT;
