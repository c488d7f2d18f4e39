"""The store's tables. A change to them needs a new version, a way up from each older one, and a new test sample."""

APPLICATION = 0x426F6F74  # "Boot", in SQLite's header
VERSION = 1

# Times are seconds since 1970. `maker`, `address` and `student` are salted digests, never the secrets themselves.
TABLES = (
    "CREATE TABLE salt (value BLOB NOT NULL)",
    # The content comes last, so that reading the other columns doesn't walk through it.
    """CREATE TABLE shares (
        id TEXT PRIMARY KEY, maker TEXT NOT NULL, address TEXT NOT NULL, made REAL NOT NULL, expires REAL NOT NULL,
        size INTEGER NOT NULL, key_digest TEXT NOT NULL, title TEXT NOT NULL, content BLOB NOT NULL
    )""",
    """CREATE TABLE activities (
        id TEXT PRIMARY KEY, maker TEXT NOT NULL, address TEXT NOT NULL, made REAL NOT NULL, expires REAL NOT NULL,
        size INTEGER NOT NULL, key_digest TEXT NOT NULL, plan TEXT NOT NULL, seed TEXT NOT NULL,
        state TEXT NOT NULL DEFAULT 'open' CHECK (state IN ('open', 'closed', 'revealed')),
        round INTEGER NOT NULL DEFAULT 1, last_number INTEGER NOT NULL DEFAULT 0
    )""",
    """CREATE TABLE entries (
        activity TEXT NOT NULL REFERENCES activities ON DELETE CASCADE, student TEXT NOT NULL,
        number INTEGER NOT NULL, answer TEXT NOT NULL, PRIMARY KEY (activity, student)
    )""",
    # The last hour's makings. They outlast a withdrawal, or making and withdrawing would have no limit.
    "CREATE TABLE makings (kind TEXT NOT NULL, maker TEXT NOT NULL, address TEXT NOT NULL, made REAL NOT NULL)",
)
