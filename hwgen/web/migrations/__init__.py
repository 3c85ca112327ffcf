"""Changes to the tables. Released ones are never edited."""
