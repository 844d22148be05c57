"""The notebook runs in a live kernel, and shows each answer typeset or drawn."""

import nbformat
from nbclient import NotebookClient


def test_the_tour(root):
    notebook = nbformat.read(root / "examples/tour.ipynb", 4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": root / "examples"}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.output_type == "stream"] == []
    *tables, picture = (output.data for output in outputs)
    shown = ["refuted", "refuted", "<math", "<math", "digits", "0.14414001"]
    assert [word in table["text/html"] for word, table in zip(shown, tables, strict=True)] == [True] * 6
    assert "image/png" in picture
