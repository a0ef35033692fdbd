"""The child process that opens a workbook, and prints its sheets as CSV.

A workbook of 2 kB can claim a hundred million cells, and the Rust reader aborts its process when
memory runs out. So it runs in a process of its own. To start quickly, that imports this folder
as a package by itself, and nothing else of kcopula.
"""
