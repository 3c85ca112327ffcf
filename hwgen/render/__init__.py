"""LaTeX documents, the TeX engine, PDF assembly and HTML."""
