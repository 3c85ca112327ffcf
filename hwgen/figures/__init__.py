"""Beams and curves as shapes, and shapes as PGF, SVG and PNG."""
