"""What happens to assignments and to students' work in the database. It knows nothing of requests or pages."""
