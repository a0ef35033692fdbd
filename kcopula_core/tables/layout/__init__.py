"""Where among a file's cells the header and the rows of data are."""
