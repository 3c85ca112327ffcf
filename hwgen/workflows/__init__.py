"""Whole jobs, each of which joins the layers below."""
