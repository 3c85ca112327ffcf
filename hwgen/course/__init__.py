"""Assignments, rosters, submissions, and the record of what was issued."""
