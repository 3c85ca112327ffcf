"""Heavy work, which runs in a process of its own with a time limit."""
