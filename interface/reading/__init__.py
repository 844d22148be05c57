"""Files in: tables, workbooks, records, hull files and papers."""
