"""Assignments, rosters, and the record of what was issued."""
