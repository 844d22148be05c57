"""What people look at: the report, notebook HTML and plots."""
