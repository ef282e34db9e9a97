"""The report of a system: its record, its argument, the drawing of its structure, and the document."""
