"""The one list of solvers. All else finds a solver's modules by its name, as docs/architecture.md describes."""

SOLVERS = {
    "michell": "The steady wave resistance of a thin ship.",
    "wake": "The waves round a thin ship in steady motion.",
    "start": "A thin ship's resistance after a start from rest.",
    "turn": "A thin ship's resistance on a curved track.",
    "pressure": "The waves of an accelerating pressure.",
    "body": "The force on a submerged body.",
}
