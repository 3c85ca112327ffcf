"""Units, the expression language, and the printing of numbers and formulas."""
