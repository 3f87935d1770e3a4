"""Find the system among named arrays, by the names that SciPy's and MATLAB's linprog give its parts."""

from dataclasses import replace

import numpy as np

from sbbp_cli.base.errors import InputError, suggest, warn
from sbbp_cli.problems.files.archives import Archive
from sbbp_cli.problems.files.system import LinearSystem, Sense, Stored, require_ordered, stacked_systems, with_rhs
from sbbp_cli.problems.inputs import checked_matrix, checked_pairs, checked_side, checked_vector

# Names are compared in lower case and without underscores, so that A_eq, Aeq and AEQ are one.
SENSES: dict[str, Sense] = {"aeq": "eq", "aub": "le", "aineq": "le"}
PARTNERS = {f"b{name[1:]}" for name in SENSES}
LOWER = ("lb", "aux.lo")
UPPER = ("ub", "aux.hi")
ROW_SENSES = ("sense", "senses", "csense", "ctype")
# Other programs keep constraints under these names, with meanings that differ between them.
FOREIGN = {"l", "u", "lo", "hi", "lower", "upper", "xl", "xu", "xmin", "xmax", "g", "h", "ain", "ale", "age", "lhs"}
NAME_IT = "name the matrix with --variable (config: variable)"


def pick_system(
    archive: Archive, wanted: str | None, sense: Sense | None, *, stored_rhs: bool, bounds: bool, bare: bool
) -> Stored:
    """`stored_rhs` and `bounds` say whether those parts are wanted. A `bare` matrix needs no other constraints."""
    names = _matrix_names(archive, wanted)
    struct = _struct(names[0])
    if bare and f"{struct}A" in names:
        names = [f"{struct}A"]
    parts = {name: _part(archive, name, stored_rhs, alone=len(names) == 1) for name in names}
    if len(parts) == 1:
        stored = parts[names[0]]
    elif bare:
        raise archive.unclear(names, NAME_IT)
    else:
        stored = Stored(_joined(archive, parts, sense))
    system = _with_bounds(archive, struct, stored.system) if bounds else stored.system
    if wanted is None and not bare:
        _check_rest(archive, struct, stored_rhs, bounds)
    return stored._replace(system=system.noting(f"from {', '.join(archive.taken)}", left_out=archive.rest()))


def _struct(name: str) -> str:
    return name[: name.rfind(".") + 1]


def _field(name: str) -> str:
    return name.rpartition(".")[2]


def _plain(name: str) -> str:
    return name.lower().replace("_", "")


def _find(names: list[str], struct: str, *fields: str) -> list[str]:
    return [name for name in names if name.startswith(struct) and _plain(name.removeprefix(struct)) in fields]


def _matrix_names(archive: Archive, wanted: str | None) -> list[str]:
    """The matrices of one system. They lie at the top level, or in one struct."""
    structs: dict[str, list[str]] = {}
    for name in archive.filled:
        if (_field(name) == "A" and name in archive.numeric) or _plain(_field(name)) in SENSES:
            structs.setdefault(_struct(name), []).append(name)
    if wanted is not None:
        for name in (wanted, f"Problem.{wanted}"):
            if name in archive.variables:
                return [name]
            if f"{name}." in structs:
                return structs[f"{name}."]
        known = [*archive.numeric, *(struct[:-1] for struct in structs if struct)]
        raise InputError(f"{archive.path}: has no numeric variable '{wanted}'; {suggest(wanted, known)}")
    for struct in ("", "Problem."):
        if struct in structs:
            return structs[struct]
    if len(structs) > 1:
        raise archive.unclear((struct[:-1] for struct in structs), NAME_IT)
    return next(iter(structs.values()), None) or [archive.only(2, NAME_IT if archive.numeric else "save it as A")]


def _part(archive: Archive, name: str, stored_rhs: bool, alone: bool) -> Stored:
    system = LinearSystem(checked_matrix(archive.take(name), archive.place(name)))
    rows, columns = system.matrix.shape
    b = None
    if stored_rhs and (partner := _rhs_name(archive, name, rows, alone)):
        b = checked_vector(archive.take(partner), archive.place(partner), allow_infinite=True)
        if b.size != rows:
            raise InputError(
                f"{archive.place(partner)}: has {b.size} entries but {name} has {rows} rows; give one each"
            )
    return Stored(system, b, *_sense(archive, name, columns))


def _rhs_name(archive: Archive, name: str, rows: int, alone: bool) -> str | None:
    struct = _struct(name)
    field = _field(name)
    partners = [f"{struct}b{field[1:]}"] if field.startswith("A") else []
    if _plain(field) in SENSES:
        partners += _find(archive.filled, struct, f"b{_plain(field)[1:]}")
    if found := [each for each in partners if each in archive.filled]:
        return found[0]
    if not alone:
        return None
    if (plain := f"{struct}b") in archive.numeric and plain != name:
        if f"{struct}A" in archive.numeric:
            warn(
                f"{archive.path}: {plain} is the right-hand side for {name} too; give another with --rhs (config: rhs)"
            )
        return plain
    others = [each for each in _find(archive.numeric, struct, "y", "rhs") if each != name]
    return others[0] if len(others) == 1 and archive.size(others[0]) == rows else None


def _sense(archive: Archive, name: str, columns: int) -> tuple[Sense, str]:
    """The sense of a matrix's rows, and any doubt about it."""
    struct = _struct(name)
    field = _field(name)
    if _plain(field) in SENSES:
        return SENSES[_plain(field)], ""
    choices = "give --sense eq, le or ge (config: sense)"
    if senses := _find(archive.filled, struct, *ROW_SENSES):
        return "eq", f"the senses in {senses[0]} are not read; {choices}, or save the rows as A_ub and A_eq"
    if field != "A":
        return "eq", ""
    # MATLAB calls linprog(f, A, b, Aeq, beq), where even an empty Aeq shows that A holds the inequalities.
    if _find(list(archive.variables), struct, "aeq"):
        both = _find(archive.filled, struct, "aub", "aineq")
        return "le", f"{name} lies beside both equalities and inequalities; {choices}" if both else ""
    if f"{struct}b" in archive.numeric and archive.size(f"{struct}f") == columns:
        return "eq", f"f, A and b mean Ax ≤ b to MATLAB's linprog, but may mean Ax = b; {choices}"
    return "eq", ""


def _joined(archive: Archive, parts: dict[str, Stored], sense: Sense | None) -> LinearSystem:
    """The user's sense is that of A: the other matrices state theirs by their names."""
    if sense and all(_field(name) != "A" for name in parts):
        raise InputError(f"{archive.path}: {' and '.join(parts)} have their own senses; remove --sense (config: sense)")
    systems = {}
    for name, part in parts.items():
        if part.b is None:
            raise InputError(
                f"{archive.path}: holds {' and '.join(parts)}, so each needs its right-hand side in the file; "
                f"save b{_field(name)[1:]} there and give no --rhs, or {NAME_IT}"
            )
        if part.doubt and not sense:
            raise InputError(f"{archive.path}: {part.doubt}")
        own = sense if sense and _field(name) == "A" else part.sense
        systems[name] = with_rhs(part.system, part.b, own, archive.place(name))
    names = [f"{name} row {at + 1}" for name, part in systems.items() for at in range(part.matrix.shape[0])]
    return replace(stacked_systems(systems, str(archive.path)), row_names=names)


def _with_bounds(archive: Archive, struct: str, system: LinearSystem) -> LinearSystem:
    n = system.matrix.shape[1]
    pairs, lows, highs = (_find(archive.filled, struct, *fields) for fields in (["bounds"], LOWER, UPPER))
    if not (names := pairs + lows + highs):
        return system

    def side(found: list[str], end: float) -> np.ndarray:
        return checked_side(archive.take(found[0]), n, end, archive.place(found[0])) if found else np.full(n, end)

    where = f"{archive.path}, {' and '.join(names)}"
    try:
        if len(pairs + lows) > 1 or len(pairs + highs) > 1:
            raise InputError(f"{where}: give the same bounds twice; keep one form")
        if pairs:
            lower, upper = checked_pairs(archive.take(pairs[0]), n, archive.place(pairs[0]))
        else:
            lower, upper = side(lows, -np.inf), side(highs, np.inf)
        require_ordered(lower, upper, None, f"{where}: variable")
    except InputError as error:
        raise InputError(f"{error}, or give --ignore-bounds (config: ignore_bounds)") from None
    return replace(system, variable_lower=lower, variable_upper=upper)


def _check_rest(archive: Archive, struct: str, stored_rhs: bool, bounds: bool) -> None:
    """What is left out must not be a part of the system."""
    rest = list(archive.rest())
    orphans = [name for name in rest if name == f"{struct}b"] + _find(rest, struct, *PARTNERS)
    if orphans and stored_rhs:
        raise InputError(f"{archive.place(orphans[0])}: has no matrix A{_field(orphans[0])[1:]}; save it, or {NAME_IT}")
    known = {*FOREIGN, *SENSES, *(("lb", "ub", "bounds") if bounds else ())}
    if suspects := [name for name in rest if _plain(_field(name)) in known and archive.size(name) > 1]:
        warn(
            f"{archive.path}: does not read {', '.join(suspects)}; if they are constraints, "
            "save them beside the matrix as A_ub, b_ub, A_eq, b_eq, lb and ub"
        )
