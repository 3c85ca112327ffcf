"""Tables as people and LMSs save them: their cells, their headers and their times."""
