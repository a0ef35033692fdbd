"""The parts of the Data page: uploaded files, how they are read, and what is shown of them."""
