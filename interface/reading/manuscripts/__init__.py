"""The mathematics of a document: LaTeX, Markdown, reStructuredText or a notebook."""
