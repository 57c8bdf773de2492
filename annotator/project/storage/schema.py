"""The tables of a project file. docs/architecture.md explains them."""

APPLICATION_ID = 0x54674C6D  # "TgLm"
VERSION = 3

_STEPS_1 = """CREATE TABLE steps (id INTEGER PRIMARY KEY, label TEXT NOT NULL,
    undone INTEGER NOT NULL, sentence INTEGER, word INTEGER)"""

_FORMAT_1 = [
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
    "CREATE TABLE bookmarks (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
    """CREATE TABLE tagset (tag TEXT PRIMARY KEY, description TEXT NOT NULL, upos TEXT NOT NULL,
        shortcut TEXT NOT NULL, place INTEGER NOT NULL) WITHOUT ROWID""",
    """CREATE TABLE documents (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL,
        digest TEXT NOT NULL, visible INTEGER NOT NULL)""",
    """CREATE TABLE sentences (id INTEGER PRIMARY KEY AUTOINCREMENT, document INTEGER NOT NULL,
        place TEXT NOT NULL, forms TEXT NOT NULL, conllu TEXT NOT NULL)""",
    """CREATE TABLE tags (sentence INTEGER, word INTEGER, layer INTEGER, annotator TEXT,
        ruling INTEGER, tag TEXT NOT NULL, source INTEGER NOT NULL, time INTEGER NOT NULL,
        overruled INTEGER NOT NULL,
        PRIMARY KEY (sentence, word, layer, annotator, ruling)) WITHOUT ROWID""",
    """CREATE TABLE marks (sentence INTEGER, word INTEGER, kind TEXT, value TEXT NOT NULL,
        PRIMARY KEY (sentence, word, kind)) WITHOUT ROWID""",
    """CREATE TABLE states (sentence INTEGER PRIMARY KEY, document INTEGER NOT NULL,
        place TEXT NOT NULL, words INTEGER NOT NULL, decided INTEGER NOT NULL,
        flagged INTEGER NOT NULL, forms TEXT NOT NULL, tags TEXT NOT NULL,
        sources TEXT NOT NULL)""",
    "CREATE INDEX outline ON states (document, place, words, decided, flagged)",
    """CREATE TABLE lexicons (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL,
        hashes BLOB, class_of BLOB, classes TEXT)""",
    """CREATE TABLE entries (lexicon INTEGER, key TEXT, entry TEXT NOT NULL,
        PRIMARY KEY (lexicon, key)) WITHOUT ROWID""",
    "CREATE TABLE own_entries (key TEXT PRIMARY KEY, entry TEXT NOT NULL) WITHOUT ROWID",
    _STEPS_1,
    """CREATE TABLE changes (id INTEGER PRIMARY KEY, step INTEGER NOT NULL, name TEXT NOT NULL,
        subject, existed INTEGER NOT NULL, old TEXT NOT NULL)""",
    "CREATE INDEX changes_by_step ON changes (step)",
]

ORIGINALS = """CREATE TABLE originals (document INTEGER PRIMARY KEY, format TEXT NOT NULL,
    encoding TEXT NOT NULL, word_column TEXT NOT NULL, tag_column TEXT NOT NULL,
    content BLOB NOT NULL)"""

LAYER_STATES = """CREATE TABLE layer_states (sentence INTEGER, layer INTEGER, tags TEXT NOT NULL,
    sources TEXT NOT NULL, PRIMARY KEY (sentence, layer)) WITHOUT ROWID"""

RELATED = """CREATE TABLE related (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL,
    words INTEGER NOT NULL, sentences BLOB NOT NULL)"""

STEPS = """CREATE TABLE steps (id INTEGER PRIMARY KEY, label TEXT NOT NULL,
    undone INTEGER NOT NULL, sentence INTEGER, word INTEGER, identity INTEGER NOT NULL)"""

MERGED = "CREATE TABLE merged (identity INTEGER PRIMARY KEY)"

_FORMAT_2 = [
    *(statement for statement in _FORMAT_1 if statement != _STEPS_1),
    *(ORIGINALS, LAYER_STATES, RELATED, STEPS, MERGED),
]
SENTENCES = """CREATE TABLE sentences (id INTEGER PRIMARY KEY AUTOINCREMENT,
    document INTEGER NOT NULL, place TEXT NOT NULL, forms TEXT NOT NULL, conllu TEXT NOT NULL,
    word_ids TEXT NOT NULL)"""
STATES = """CREATE TABLE states (sentence INTEGER PRIMARY KEY, document INTEGER NOT NULL,
    place TEXT NOT NULL, words INTEGER NOT NULL, decided INTEGER NOT NULL,
    flagged INTEGER NOT NULL, disputed INTEGER NOT NULL, forms TEXT NOT NULL,
    layers TEXT NOT NULL)"""
DOCUMENTS = """CREATE TABLE documents (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL,
    digest TEXT NOT NULL, visible INTEGER NOT NULL, identity INTEGER NOT NULL)"""
TAGS = """CREATE TABLE tags (sentence INTEGER, word INTEGER, layer INTEGER, annotator TEXT,
    ruling INTEGER, tag TEXT NOT NULL, source INTEGER NOT NULL, time INTEGER NOT NULL,
    overruled INTEGER NOT NULL, manner INTEGER NOT NULL,
    PRIMARY KEY (sentence, word, layer, annotator, ruling)) WITHOUT ROWID"""
NEW_IN_3 = [
    """CREATE TABLE splits (form TEXT PRIMARY KEY, pieces TEXT NOT NULL,
        multiword INTEGER NOT NULL, turn INTEGER NOT NULL) WITHOUT ROWID""",
    "CREATE TABLE versions (fact TEXT PRIMARY KEY, history TEXT NOT NULL) WITHOUT ROWID",
    "CREATE TABLE tag_names (identity TEXT PRIMARY KEY, name TEXT NOT NULL) WITHOUT ROWID",
    "CREATE TABLE sheets (id INTEGER PRIMARY KEY, name TEXT NOT NULL, tags TEXT NOT NULL)",
    """CREATE TABLE questions (sheet INTEGER NOT NULL, sentence_number INTEGER NOT NULL,
        word_id INTEGER NOT NULL, question TEXT NOT NULL, shown TEXT NOT NULL)""",
    """CREATE TABLE handouts (annotator TEXT PRIMARY KEY, time INTEGER NOT NULL,
        words TEXT NOT NULL) WITHOUT ROWID""",
]
_REPLACED_IN_3 = "sentences", "states", "layer_states", "documents", "tags"
STATEMENTS = [
    *(each for each in _FORMAT_2 if each.split()[2] not in _REPLACED_IN_3),
    *(SENTENCES, STATES, DOCUMENTS, TAGS, *NEW_IN_3),
]
STATEMENTS.sort(key=lambda statement: statement.startswith("CREATE INDEX"))  # after their tables
LAYOUTS = {1: _FORMAT_1, 2: _FORMAT_2, VERSION: STATEMENTS}
"""The statements of every format version. A file must have exactly those of its own version."""
AMONG = "IN (SELECT value FROM json_each(?))"
"""Tests a column against a list, which is given as one JSON parameter."""

LOGGED = {
    "settings": ("name", "value"),
    "tagset": ("tag", "description upos shortcut place"),
    "documents": ("id", "name digest visible identity"),
    "sentences": ("id", "document place forms conllu word_ids"),
    "tags": ("sentence word layer annotator ruling", "tag source time overruled manner"),
    "marks": ("sentence word kind", "value"),
    "own_entries": ("key", "entry"),
    "splits": ("form", "pieces multiword turn"),
    "tag_names": ("identity", "name"),
    "versions": ("fact", "history"),
    "merged": ("identity", ""),
}
"""The tables that undo covers: their key columns, then their other columns."""
