"""Spreadsheets: order tables, instance workbooks and work lists."""
