"""The web service. Nothing outside this package imports Django."""
