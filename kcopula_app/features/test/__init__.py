"""Testing one family, and ranking them all, for the pages, the report and the command line."""
