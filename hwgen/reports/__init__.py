"""What grading leaves behind: tables, feedback sheets and the class report."""
