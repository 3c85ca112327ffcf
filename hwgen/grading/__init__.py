"""Verdicts, follow-through, named mistakes, similar answers and statistics."""
