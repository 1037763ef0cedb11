"""Lines that form rows: tables, invoices, forms and indexes. `finding.find_tables` is the way in."""
