"""The example files. A wheel carries them inside the package; a checkout has them in `examples/`."""

from pathlib import Path

_INSTALLED = Path(__file__).with_name("example_files")
FOLDER = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parents[1] / "examples"


def example_files() -> dict[str, Path]:
    """The JSON problems, by a short name."""
    return {
        file.stem: file for pattern in ("*.json", "papers/*.json") for file in sorted(FOLDER.glob(pattern))
    }
