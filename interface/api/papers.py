"""Finding a paper: one that ships with Wakeproof, or a user's own Python file."""

from pathlib import Path

from wakeproof.derivations.claims.paper import Paper
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.papers import builtin_paper, paper_names
from wakeproof.reading.paper_files import run_paper_file

PaperSource = Paper | Path | str


def load_paper(source: PaperSource) -> Paper:
    """Load a paper, and judge nothing.

    Args:
        source: A paper's name, the path of a `.py` file (which is run), or a `Paper`.

    Returns:
        The `Paper`, with its `claims` and `labels`.

    Example:
        >>> import wakeproof
        >>> wakeproof.load_paper("examples/cylinder.py").labels
        ['1', '2', '3', '4', '5']
    """
    if isinstance(source, Paper):
        return source
    if source in paper_names():
        return builtin_paper(str(source))
    path = Path(source)
    if path.suffix.lower() != ".py":
        raise InputError(
            f"'{source}' is neither a .py file nor one of the papers: {', '.join(paper_names())}"
        )
    papers = list(
        {id(value): value for value in run_paper_file(path).values() if isinstance(value, Paper)}.values()
    )
    if len(papers) != 1:
        raise InputError(
            f"{path} must define exactly one Paper, as in paper = Paper('name'); it has {len(papers)}"
        )
    if not papers[0].claims:
        raise InputError(f"{path}: the paper makes no claims")
    return papers[0]
