"""The configs that ship with sbbp."""

from pathlib import Path

from sbbp_cli.errors import InputError, suggest

PACKAGE = Path(__file__).parent
# They are inside an installed package, and beside it in a checkout.
CONFIGS = PACKAGE / "configs" if (PACKAGE / "configs").is_dir() else PACKAGE.parent / "configs"


def bundled_configs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(CONFIGS.glob("*.yaml"))}


def find_config(name: str | Path) -> Path:
    path, bundled = Path(name), bundled_configs()
    if path.exists() and not path.is_dir():
        return path
    if str(name).lower() in bundled:
        return bundled[str(name).lower()]
    if path.is_dir():
        raise InputError(f"{name}: is a folder; name a YAML file, such as {path / 'config.yaml'}")
    raise InputError(f"{name}: is neither a file nor a bundled config; {suggest(path.stem, bundled)}")
