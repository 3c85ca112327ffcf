"""Question pools and gradebooks, one module a format."""
