"""Lines of working as equations between expression trees, and their printing."""
