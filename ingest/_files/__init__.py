"""Logger files, as text or workbooks, turned into readings."""
