"""Beam files, templates, their parts, and the drawing of variants."""
