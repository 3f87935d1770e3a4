"""Linear systems in files: a module for each format, and `reading`, which chooses among them."""
