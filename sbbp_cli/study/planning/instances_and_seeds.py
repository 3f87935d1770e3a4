"""Where a case's instances come from, and the seeds of its trials."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from sbbp_cli.base.errors import InputError, ParameterError
from sbbp_cli.base.hashes import digest
from sbbp_cli.base.registry import Choice
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.generators import LOADERS, PATH_KEYS
from sbbp_cli.referee.reference import Reference

FIRST_TUNING_TRIAL = 10**9  # a trial's number is part of its seeds, and no reported trial gets as far


@dataclass(frozen=True)
class Instances:
    """The source of a case's problems: a generator with its parameters, and anything that it reads from files."""

    choice: Choice
    identity: str  # of the parameters and any file's contents; never of labels or paths
    seed_identity: str  # the same without the parameters that instances are paired across
    stored: Any = None  # what was read from files
    reference: Reference = field(default_factory=Reference)
    hides_solution: bool = False

    @classmethod
    def of(cls, choice: Choice, folder: Path, paired: list[str], known: dict[str, "Instances"]) -> "Instances":
        """The instances of a problem whose paths start from `folder`.

        The parameters in `paired` do not change the random numbers. `known` has the earlier results, so that no
        file is read again for an equal case.
        """
        if choice.identity not in known:
            load = LOADERS.get(choice.kind) if choice.is_built_in else None
            try:
                loaded = load(choice.values, folder) if load else None
            except ParameterError:
                raise
            except InputError as error:
                raise ParameterError("problem.path", str(error)) from None
            stored, identity = loaded or (None, digest([choice.identity]))
            seed_identity = identity
            if paired:  # a file's contents are then left out too, as its identity holds all the parameters
                seed_identity = digest([choice.without([*map(canonical, paired), *PATH_KEYS]).identity])
            if seed_identity != identity:
                identity = digest([identity, seed_identity])
            known[choice.identity] = cls(choice, identity, seed_identity, stored)
        return known[choice.identity]

    @property
    def is_fixed(self) -> bool:
        """Whether every trial has the same matrix, from a file."""
        return self.choice.is_built_in and self.choice.kind == "file"

    def draw(self, study_seed: int, trial: int) -> tuple[BaseProblem, int]:
        """The trial's problem, and the seed that all its methods sample with."""
        for_problem, for_methods = np.random.SeedSequence([study_seed, int(self.seed_identity, 16), trial]).spawn(2)
        rng = np.random.default_rng(for_problem)
        problem = self.choice.build(rng if self.stored is None else (rng, self.stored))
        if not isinstance(problem, BaseProblem):
            raise ParameterError(
                "problem.kind", "its generator should return a Problem, Functions or Projections; correct it"
            )
        problem.hides_solution = self.hides_solution
        seed = int(for_methods.generate_state(1, np.uint64)[0] >> np.uint64(1))
        system: Hashable = None
        if self.is_fixed and self.choice.values["sparsity"] is None:  # the same in every trial
            system = self.identity
        elif trial == 0 or trial >= FIRST_TUNING_TRIAL:  # the checks draw it too, or each round of tuning does
            system = (self.identity, study_seed, trial)
        matrix = self.identity if self.is_fixed and problem.consistent else None
        return self.reference.applied(problem, seed, system, matrix), seed
