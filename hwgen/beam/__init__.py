"""The beam model and its exact solution. Knows no students, files or markup."""
