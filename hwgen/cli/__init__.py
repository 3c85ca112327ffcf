"""Thin commands: read arguments, call the library, print."""
