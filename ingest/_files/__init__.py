"""Logger files: delimited text, turned into readings."""
