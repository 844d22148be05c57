"""An audit for a reader: the HTML report, the findings page and the summary."""
