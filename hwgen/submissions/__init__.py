"""What students hand in and what the instructor decides, from the files to the ledger that keeps both."""
