"""The lessons of the lab page, and the paper's figures as files."""
