"""The path that `formats.elicitation.record_file` had up to release 1.2, kept for programs that import it."""

from assurance.formats.elicitation.record_file import (
    RecordFile,
    copy_synthetic_panel,
    read_record,
    synthetic_panel_path,
)

__all__ = ["RecordFile", "copy_synthetic_panel", "read_record", "synthetic_panel_path"]
